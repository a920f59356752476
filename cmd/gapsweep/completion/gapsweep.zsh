#compdef gapsweep
_gapsweep() {
	local -a choices
	choices=(${(f)"$("${words[1]}" completion --words -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
	if (( $#choices )); then compadd -a choices; else _files; fi
}
# zsh either loads this file as the function itself, or has it sourced.
if [[ $funcstack[1] == _gapsweep ]]; then _gapsweep; else compdef _gapsweep gapsweep; fi
