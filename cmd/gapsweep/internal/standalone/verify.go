package standalone

import (
	"context"
	"errors"
	"fmt"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/internal/badinput"
	"github.com/gapsweep/gapsweep/internal/certificate"
	"github.com/gapsweep/gapsweep/internal/text/textfile"
	"github.com/gapsweep/gapsweep/shared/gap"
)

// Verify checks a certificate against its instance.
type Verify struct {
	Input
	Certificate string
}

// Run prints what is proved. It fails with certificate.ErrNotProved, or with an error of the input.
func (v Verify) Run(ctx context.Context) error {
	if v.Certificate == textfile.Stdin && v.Paths[0] == textfile.Stdin {
		return badinput.Errorf("only one of the instance and the certificate can be on stdin")
	}
	entries, err := v.read()
	if err != nil {
		return err
	}
	if len(entries) > 1 {
		return badinput.Errorf("the input holds %s: say which one the certificate is for with --instance", describe(entries))
	}
	in, err := v.posePlainly(entries[0].Instance, gap.Min)
	if err != nil {
		return err
	}
	claim, err := v.verify(ctx, in)
	switch {
	case errors.Is(err, certificate.ErrNotProved):
		return err
	case err != nil:
		return badinput.Errorf("%s: %w", v.Certificate, err)
	case v.Problem != "" && v.Problem != claim.Problem:
		return fmt.Errorf("%w: it is for the problem %s, and not %s", certificate.ErrNotProved, claim.Problem, v.Problem)
	}
	return explain.WriteClaim(v.Stdout, in, claim)
}

func (v Verify) verify(ctx context.Context, in *gap.Instance) (certificate.Claim, error) {
	file, err := textfile.Open(v.Certificate, "")
	if err != nil {
		return certificate.Claim{}, err
	}
	file.LiftLimits()
	claim, err := certificate.Verify(ctx, in, file)
	return claim, errors.Join(err, file.Close())
}
