package session

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/solution"
	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/standalone"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// Flag is a flag of gapsweep solve, with its dashes, and its value.
type Flag struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Command is all that the page knows of a task: the arguments of gapsweep solve.
type Command struct {
	Files []string `json:"files"`
	Flags []Flag   `json:"flags"`
}

// Option is a flag that the page offers.
type Option struct {
	Name    string `json:"name"`
	Label   string `json:"label"`
	Example string `json:"example"`

	text func(*formats.Options) *string
}

// options are in the order of the page's menu. Those without text are set elsewhere.
var options = []Option{
	{"--max-jobs", "At most so many jobs on each machine", "20", nil},
	{"--min-jobs", "At least so many jobs on each machine", "5", func(o *formats.Options) *string { return &o.MinJobs }},
	{"--capacity", "The capacity of each machine", "40", nil},
	{"--min-load", "The least load of each machine", "10", func(o *formats.Options) *string { return &o.MinLoad }},
	{"--minimums-if-used", "Minimums bind only machines that have a job", "true", nil},
	{"--machines", "So many alike machines, for a list of jobs", "4", nil},
	{"--machines-per-job", "Each job on so many machines", "2", func(o *formats.Options) *string { return &o.MachinesPerJob }},
	{"--unassigned-cost", "Jobs may stay out at this cost", "100", nil},
	{"--opening-cost", "The cost of each machine in use", "500", func(o *formats.Options) *string { return &o.OpeningCost }},
	{"--move-cost", "The cost of moving a job from where it is", "1", func(o *formats.Options) *string { return &o.MoveCost }},
	{"--lottery", "Draw lots among equally good plans, with this seed", "2026", nil},
	{"--value", "A formula for the cost or profit", "job.Hours * machine.Rate", nil},
	{"--weight", "A formula for the weight", "job.Hours / machine.Speed", func(o *formats.Options) *string { return &o.Weight }},
	{"--allowed", "A formula for which pairs are allowed", "job.Skill in machine.Skills", nil},
	{"--unlisted", "The value of a pair that is not listed", "10", func(o *formats.Options) *string { return &o.Unlisted }},
	{"--unanswered", "The value for a job that chose nothing", "10", nil},
	{"--word", "The number that a word in the cells stands for", "maybe=1", nil},
	{"--forbidden", "The number that stands for a forbidden pair", "-1", func(o *formats.Options) *string { return &o.Forbidden }},
	{"--duplicates", "Which of two rows with one name counts", "last", nil},
	{"--column", "The role of a column", "Places=max-jobs", nil},
	{"--rows", "What the rows of a matrix are", "jobs", nil},
	{"--sheet", "The sheet to read", "Week 12", nil},
	{"--instance", "The instance to solve, of a file with several", "1", nil},
	{"--decimal-mark", "The mark before decimals", "comma", func(o *formats.Options) *string { return &o.DecimalMark }},
	{"--encoding", "The code page of the text", "windows-1251", func(o *formats.Options) *string { return &o.Encoding }},
}

// task is a command, understood.
type task struct {
	standalone.Solve
	pins  []string
	start string
}

func (c Command) task(notice func(string)) (t task, err error) {
	if len(c.Files) == 0 {
		return t, errors.New("add a file with the jobs or their costs")
	}
	t.Options = solvers.Options{Algorithm: "auto", Seed: 1}
	t.Reading = formats.Options{Notice: notice}
	for _, file := range c.Files {
		t.Reading.With = append(t.Reading.With, asArgument(file))
	}
	t.Paths, t.Reading.With = t.Reading.With[:1], t.Reading.With[1:]
	for _, flag := range c.Flags {
		if err := t.set(flag); err != nil {
			return t, err
		}
	}
	if t.start != "" {
		t.Reading.Start = solution.Start(t.start, t.Reading)
	}
	return t, nil
}

func (t *task) set(flag Flag) (err error) {
	unfit := func(err error, wanted string) error {
		if err != nil {
			return fmt.Errorf("%s is %q: give %s", flag.Name, flag.Value, wanted)
		}
		return nil
	}
	known := slices.IndexFunc(options, func(o Option) bool { return o.Name == flag.Name && o.text != nil })
	switch flag.Name {
	case "--problem":
		t.Problem, err = gap.ParseProblem(flag.Value)
		t.Reading.Problem = t.Problem
	case "--goals":
		t.Reading.Goals = strings.Split(flag.Value, ",")
	case "--layout":
		t.Reading.Layout, err = standalone.ReadLayout(asArgument(flag.Value))
	case "--start":
		t.start = asArgument(flag.Value)
	case "--pin":
		t.pins = append(t.pins, flag.Value)
	case "--instance":
		t.Instance = flag.Value
	case "--unassigned-cost":
		t.UnassignedCost = flag.Value
	case "--minimums-if-used":
		t.Reading.MinimumsIfUsed, err = strconv.ParseBool(flag.Value)
		err = unfit(err, "true or false")
	case "--time-limit":
		t.Options.TimeLimit, err = time.ParseDuration(flag.Value)
		err = unfit(err, "a time such as 30s")
	case "--lottery":
		t.Options.Lottery = new(int64)
		*t.Options.Lottery, err = strconv.ParseInt(flag.Value, 10, 64)
		err = unfit(err, "a whole number")
	default:
		if known >= 0 {
			*options[known].text(&t.Reading) = flag.Value
			return nil
		}
		if (flag.Name == "--column" || flag.Name == "--word") && !strings.Contains(flag.Value, "=") {
			return unfit(strconv.ErrSyntax, "two parts with = between them")
		}
		t.Reading, err = t.Reading.Answer(formats.Answer{Flag: flag.Name, Values: []string{flag.Value}})
	}
	return err
}

// asArgument keeps a file's name from being taken for a flag, or for standard input.
func asArgument(name string) string {
	if strings.HasPrefix(name, "-") {
		return "./" + name
	}
	return name
}

// String returns the command as it is typed in a shell.
func (c Command) String() string {
	quoted := func(value string) string {
		return strings.TrimPrefix(formats.Answer{Values: []string{value}}.String(), " ")
	}
	words := []string{"gapsweep solve"}
	for _, file := range c.Files {
		words = append(words, quoted(asArgument(file)))
	}
	for _, flag := range c.Flags {
		joint := " "
		if flag.Name == "--minimums-if-used" || strings.HasPrefix(flag.Value, "--") { // which the next word could not be
			joint = "="
		}
		words = append(words, flag.Name+joint+quoted(flag.Value))
	}
	return strings.Join(append(words, "--output plan.xlsx"), " ")
}
