// Package session answers the requests of gapsweep.html. The page keeps only the arguments of a
// gapsweep solve, and each request carries them out as that command does.
package session

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/explain"
	"github.com/gapsweep/gapsweep/cmd/gapsweep/internal/standalone"
	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
	"github.com/gapsweep/gapsweep/solvers"
)

// Request is a message from the page. Its Kind says which other fields count.
type Request struct {
	Kind    string  `json:"kind"`
	Command Command `json:"command"`
	// Part and Role are for "correct", Question for "why", and Format for "save".
	Part     int    `json:"part"`
	Role     string `json:"role"`
	Question string `json:"question"`
	Format   string `json:"format"`
}

// Reply has the field of its request's kind, or an Error.
type Reply struct {
	Error      string        `json:"error,omitempty"`
	Menus      *Menus        `json:"menus,omitempty"`
	Reading    *Reading      `json:"reading,omitempty"`
	Correction *Correction   `json:"correction,omitempty"`
	Plan       *explain.View `json:"plan,omitempty"`
	Why        string        `json:"why,omitempty"`
	File       []byte        `json:"file,omitempty"`
}

// Menus holds the choices that the page offers.
type Menus struct {
	Roles    []string   `json:"roles"`
	Goals    []gap.Goal `json:"goals"`
	Problems []string   `json:"problems"`
	Options  []Option   `json:"options"`
}

// Session keeps the last plan. It takes one request at a time.
type Session struct {
	// OnProgress is told how a solve stands, at each improvement.
	OnProgress func(text string)

	solve  standalone.Solve
	answer explain.Answer
}

var errNoPlan = errors.New("there is no plan: make one first")

// Handle answers a request. The end of ctx stops a solve, which then gives its best plan.
func (s *Session) Handle(ctx context.Context, request Request) (reply Reply) {
	var err error
	switch request.Kind {
	case "menus":
		reply.Menus = &Menus{Roles: formats.Roles(), Goals: gap.AllGoals(), Options: options}
		for _, problem := range []gap.Problem{gap.Min, gap.Max, gap.MaxAll, gap.Makespan} {
			reply.Menus.Problems = append(reply.Menus.Problems, explain.Problem(problem))
		}
	case "read":
		reply.Reading = new(Read(request.Command))
	case "correct":
		reply.Correction = new(Correction)
		*reply.Correction, err = Correct(request.Command, request.Part, request.Role)
	case "solve":
		reply.Plan, err = s.plan(ctx, request.Command)
	case "why":
		reply.Why, err = s.ask(ctx, request.Question)
	case "save":
		reply.File, err = s.save(request.Format)
	default:
		err = fmt.Errorf("unknown request %q", request.Kind)
	}
	if err != nil {
		return Reply{Error: err.Error()}
	}
	return reply
}

func (s *Session) plan(ctx context.Context, c Command) (*explain.View, error) {
	s.answer = explain.Answer{}
	u, err := c.understand()
	if err != nil {
		return nil, err
	}
	problem, _ := u.entry.Problem(u.Problem)
	u.Options.OnProgress = func(progress solvers.Progress) {
		s.OnProgress(standalone.ProgressText(u.entry.Instance, problem, progress))
	}
	answer, err := u.Answer(ctx, u.entry)
	if answer.Instance == nil {
		return nil, err
	}
	s.solve, s.answer = u.Solve, answer
	s.solve.Options.OnProgress = nil
	return new(answer.View()), nil
}

func (s *Session) ask(ctx context.Context, question string) (string, error) {
	if s.answer.Result.Assignment == nil {
		return "", errNoPlan
	}
	why, err := s.solve.Ask(ctx, s.answer, question)
	return why.Message, err
}

func (s *Session) save(format string) ([]byte, error) {
	if s.answer.Result.Assignment == nil {
		return nil, errNoPlan
	}
	var file bytes.Buffer
	write := s.answer.WriteWorkbook
	if format == "csv" {
		write = s.answer.WriteCSV
	}
	err := write(&file)
	return file.Bytes(), err
}
