package main

import (
	"fmt"

	"github.com/rs/zerolog"
	"github.com/urfave/cli/v2"

	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/cluster/parcel"
)

func keygenCommand() *cli.Command {
	return &cli.Command{
		Name:      "keygen",
		Usage:     "make the key with which a coordinator signs the solvers that it sends",
		ArgsUsage: "FILE",
		Description: "Writes the secret key to FILE and the public key to FILE.pub, and prints the public one.\n\n" +
			"Example:\n\n   gapsweep keygen solvers.key\n   gapsweep worker --nats nats://127.0.0.1:4222 --trust-key solvers.key.pub\n" +
			"   gapsweep coordinator --nats nats://127.0.0.1:4222 --sign-key solvers.key --config sweep.yaml --out runs/mine",
		Action: func(c *cli.Context) error {
			if c.NArg() != 1 {
				return badinput.Errorf("keygen takes one file, for the secret key (see gapsweep keygen --help)")
			}
			public, err := parcel.NewKey(c.Args().First())
			if err != nil {
				return err
			}
			zerolog.Ctx(c.Context).Info().Str("secret", c.Args().First()).Str("public", c.Args().First()+parcel.PublicSuffix).
				Msg("wrote a key: whoever has the secret file can run code on the workers that trust it")
			_, err = fmt.Fprintln(c.App.Writer, public)
			return err
		},
	}
}
