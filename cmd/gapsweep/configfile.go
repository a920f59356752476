package main

import (
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/config"
	"github.com/gapsweep/gapsweep/internal/badinput"
)

func configFlag() cli.Flag {
	return &cli.StringFlag{Name: "config", Usage: "YAML `FILE` whose keys are these flags' names; flags and variables beat it"}
}

// loadConfig reads --config, if given. One file may serve several commands, so a key is
// unknown only if none of them has it.
func loadConfig(c *cli.Context) (config.File, error) {
	if c.String("config") == "" {
		return config.File{}, nil
	}
	var keys []string
	commands := []*cli.Command{runCommand(), coordinatorCommand(), workerCommand(), brokerCommand()}
	// To a sweep, the "algorithm" or "seed" of a hunt or a race is a misspelling that would change the results.
	if c.Command.Name != runCommand().Name && c.Command.Name != coordinatorCommand().Name {
		commands = append(commands, huntCommand(), tuneCommand())
	}
	for _, command := range commands {
		for _, flag := range command.Flags {
			keys = append(keys, flag.Names()[0])
		}
	}
	keys = slices.DeleteFunc(keys, func(key string) bool { return key == "config" })
	return config.Load(c.String("config"), slices.Compact(slices.Sorted(slices.Values(keys))))
}

// applyConfig loads --config, and gives its values to the flags that have none yet.
func applyConfig(c *cli.Context) (config.File, error) {
	file, err := loadConfig(c)
	if err != nil {
		return file, err
	}
	if err := applySettings(c, file); err != nil {
		return file, err
	}
	return file, refuseZeros(c)
}

func applySettings(c *cli.Context, file config.File) error {
	tokenGiven := c.IsSet("token") || c.IsSet("token-file")
	for _, setting := range file.Settings {
		k := slices.IndexFunc(c.Command.Flags, func(flag cli.Flag) bool { return flag.Names()[0] == setting.Flag })
		// A worker's address in a shared file must not open a sweep's live page there.
		if k < 0 || setting.Flag == "http" && c.Command.Name != workerCommand().Name {
			zerolog.Ctx(c.Context).Info().Str("key", setting.Flag).Msgf("%s does not use this config key", c.Command.Name)
			continue
		}
		if c.IsSet(setting.Flag) || tokenGiven && (setting.Flag == "token" || setting.Flag == "token-file") {
			continue
		}
		flag := c.Command.Flags[k]
		for _, value := range flagValues(flag, setting, file) {
			if c.Set(setting.Flag, inDecimal(flag, value)) != nil {
				return badinput.Errorf("%s: line %d: %q is not %s, as %s must be", c.String("config"), setting.Line, value, kindOf(flag), setting.Flag)
			}
		}
	}
	return nil
}

// flagValues returns a setting as it would be given on the command line, once or repeatedly.
func flagValues(flag cli.Flag, setting config.Setting, file config.File) []string {
	joined := strings.Join(setting.Values, ",")
	switch flag := flag.(type) {
	case *cli.GenericFlag:
		return setting.Values
	case *cli.StringFlag:
		if flag.TakesFile {
			joined = file.Resolve(joined)
		}
	case *cli.StringSliceFlag:
		if flag.TakesFile {
			paths := strings.Split(joined, ",")
			for k, path := range paths {
				paths[k] = file.Resolve(path)
			}
			return paths
		}
	}
	return []string{joined}
}

func kindOf(flag cli.Flag) string {
	switch flag.(type) {
	case *cli.DurationFlag:
		return "a time with its unit, such as 30s or 5m"
	case *cli.BoolFlag:
		return "true or false"
	}
	if takesInteger(flag) {
		return "a whole number"
	}
	return "a number"
}

// refuseZeros keeps an explicit zero from passing for the default, which it is in a Config.
func refuseZeros(c *cli.Context) error {
	for _, flag := range c.Command.Flags {
		name := flag.Names()[0]
		switch c.Value(name) {
		case 0, 0.0, time.Duration(0):
			if c.IsSet(name) && name != "grace" {
				return badinput.Errorf("%s must be more than 0", name)
			}
		}
	}
	return nil
}
