package formula

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gapsweep/gapsweep/internal/text/decimal"
)

// table reads rows with " ¦ " between their cells. The first cell of each is its name.
func table(rows ...string) (t Table) {
	var cells [][]string
	for _, row := range rows[1:] {
		cells = append(cells, strings.Split(row, "¦"))
		t.Names = append(t.Names, strings.TrimSpace(cells[len(cells)-1][0]))
	}
	for k, header := range strings.Split(rows[0], "¦") {
		text := func(row int) string { return strings.TrimSpace(cells[row][k]) }
		t.Columns = append(t.Columns, Column{
			Header: strings.TrimSpace(header),
			Text:   text,
			Number: func(row int) (decimal.Number, error) {
				return (&decimal.Notation{Mark: '.', Measures: true}).Parse(text(row), row)
			},
			Place: func(row int) string { return fmt.Sprintf("line %d", row+2) },
		})
	}
	return t
}

var (
	jobs = table(
		"task  ¦ Hours (h) ¦ skill       ¦ zone ¦ lat     ¦ lon     ¦ Set-up time ¦ bonus ¦ level ¦ due        ¦ Größe ¦ count",
		"Gate  ¦ 0.1       ¦ weld        ¦ 1    ¦ 51.5074 ¦ -0.1278 ¦ 1:30        ¦ 5     ¦ low   ¦ 2026-03-01 ¦ 2     ¦ 1",
		"Fence ¦ 4         ¦ Weld, paint ¦ NA   ¦ 48.8566 ¦ 2.3522  ¦ 0:15        ¦       ¦ high  ¦ 2026-04-01 ¦ 3     ¦ 2",
		"Sign  ¦ 2         ¦             ¦ 2    ¦ 0       ¦ 100     ¦ 0:00        ¦ soon  ¦ mid   ¦ 2026-05-01 ¦ 4     ¦ 3")
	machines = table(
		"worker ¦ rate ¦ skills             ¦ zones ¦ lat     ¦ lon    ¦ Max hours ¦ max_hours ¦ night ¦ from",
		"Ann    ¦ $3   ¦ ['weld', 'paint']  ¦ 1;NA  ¦ 48.8566 ¦ 2.3522 ¦ 0.3       ¦ 1         ¦ yes   ¦ 2026-04-01",
		"Bo     ¦ $20  ¦ welding | painting ¦ 2.0   ¦ 0       ¦ 10     ¦ 8         ¦ 2         ¦       ¦ 2026-01-01")
)

// all gives the results of each job on Ann, and then on Bo. A dash is a forbidden pair.
func all(f *Formula, err error) (string, error) {
	var results []string
	for pair := 0; err == nil && pair < 6; pair++ {
		var n decimal.Number
		if n, err = f.At(pair%3, pair/3); n.Kind == decimal.Missing {
			results = append(results, "-")
		} else {
			results = append(results, n.Rat().FloatString(int(n.Places)))
		}
	}
	return strings.Join(results, " "), err
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]string{
		`job.hours * machine.rate`:                                         "0.3 12 6 2 80 40",
		`job.Hours (h) * 2`:                                                "0.2 8 4 0.2 8 4",
		`job.Set-up time + job.set_up_time`:                                "3 0.5 0 3 0.5 0",
		`machine.Max hours - machine.max_hours`:                            "-0.7 -0.7 -0.7 6 6 6",
		`machine["Max hours"] + machine."Max hours" + machine.'Max hours'`: "0.9 0.9 0.9 24 24 24",
		`job.größe % 2 + job.count`:                                        "1 3 3 1 3 3",
		`7 / 2`:                                                            "3.5 3.5 3.5 3.5 3.5 3.5",
		`job.count / 3`:                                                    "0.333333333 0.666666667 1 0.333333333 0.666666667 1",
		`job.count / 3e9`:                                                  "0.000000000333333 0.000000000666667 0.000000001 0.000000000333333 0.000000000666667 0.000000001",
		`ceil(1.1 * 100) + round(1.005, 2)`:                                "111.01 111.01 111.01 111.01 111.01 111.01",
		`hypot(job.count * 3, job.count * 4)`:                              "5 10 15 5 10 15",
		`max(job.count, machine.max_hours)`:                                "1 2 3 2 2 3",
		`job == "sign" ? 0 : (job.bonus ?? 1)`:                             "5 1 0 5 1 0",
		`machine.night ? job.count : forbidden`:                            "1 2 3 - - -",
		`{"low": 1, "mid": 2, "high": 3}[job.level]`:                       "1 3 2 1 3 2",
		`count(job.skill, # in machine.skills)`:                            "1 2 0 0 0 0",
		`len(job.skill) + len("job.skill")`:                                "10 11 9 10 11 9",
	} {
		if got, err := all(Number(text, jobs, machines)); got != want || err != nil {
			t.Errorf("%s = %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestConditions(t *testing.T) {
	for text, want := range map[string]string{
		`job.skill in machine.skills`:              "1 1 1 - - 1",
		`job.skill not in machine.skills`:          "- - 1 1 1 1",
		`not (job.skill in machine.skills)`:        "- - - 1 1 -",
		`job.zone in machine.zones`:                "1 1 - - - 1",
		`job.zone in ["1", 2]`:                     "1 - 1 1 - 1",
		`"PAINT" in machine.skills`:                "1 1 1 - - -",
		`"painting" in split(machine.skills, "|")`: "- - - 1 1 1",
		`any(job.skill, # == "paint")`:             "- 1 - - 1 -",
		`job.zone == machine.zones`:                "- - - - - 1",
		`job.skill != ""`:                          "1 1 - 1 1 -",
		`job.zone startsWith "1"`:                  "1 - - 1 - -",
		`machine.night`:                            "1 1 1 - - -",
		`machine.night == false`:                   "- - - 1 1 1",
		`machine.name == "Bo" or job.count > 2`:    "- - 1 1 1 1",
		`job.hours * 3 <= machine.Max hours`:       "1 - - 1 - 1",
		`1 < job.count * 1 < 3`:                    "- 1 - - 1 -",
		`1 < job.count <= 3`:                       "- 1 1 - 1 1",
		`job.due >= machine.from`:                  "- 1 1 1 1 1",
	} {
		if got, err := all(Condition(text, jobs, machines)); got != want || err != nil {
			t.Errorf("%s = %s, %v; want %s", text, got, err, want)
		}
	}
}

func TestKilometres(t *testing.T) {
	f, err := Number("km(job.lat, job.lon, machine.lat, machine.lon)", jobs, machines)
	if err != nil {
		t.Fatal(err)
	}
	// London to Paris, Paris to itself, and a quarter of the equator.
	for pair, want := range map[[2]int]float64{{0, 0}: 343.56, {1, 0}: 0, {2, 1}: 6371.0088 * math.Pi / 2} {
		if got, err := f.At(pair[0], pair[1]); err != nil || math.Abs(got.Float()-want) > 0.01 {
			t.Errorf("pair %v: %v km, %v; want %v", pair, got.Float(), err, want)
		}
	}
	if !slices.Equal(f.JobColumns, []int{4, 5}) || !slices.Equal(f.MachineColumns, []int{4, 5}) || !f.ByMachine() {
		t.Errorf("it uses %v and %v", f.JobColumns, f.MachineColumns)
	}
	if f, err := Number("job.hours", jobs, machines); err != nil || f.ByMachine() {
		t.Errorf("job.hours depends on the machine, or fails: %v", err)
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	ten := "[0,1,2,3,4,5,6,7,8,9]"
	for text, want := range map[string]string{
		``:                               "empty",
		`job.huors`:                      `unknown job column "huors"`,
		`machine.rat`:                    `did you mean "rate"?`,
		`job.rate`:                       "write machine.rate",
		`hours * 2`:                      "write job.hours",
		`task.hours`:                     `unknown name "task"`,
		`machine.maxhours`:               `could be the column "Max hours" or "max_hours"`,
		`job.bonus * 2`:                  `line 3: the column "bonus" of job "Fence" is empty`,
		`job.level`:                      `line 2: the column "level" of job "Gate" has "low", which is not a number`,
		`(job.bonus ?? 0) * 2`:           `"bonus" is "soon" at line 4`,
		`1 / machine.lat`:                `for machine "Bo": it gives no finite number: does it divide by zero? ("lat" is "0" at line 3)`,
		`job.level ? 1 : 0`:              "neither yes nor no",
		`job.level > "a" ? 1 : 0`:        "have an order",
		`job.count > 1`:                  "? 1 : 0",
		`{"low": 1}[job.level]`:          `it gives nothing, not a number ("level" is "high" at line 3)`,
		`9223372036854775807 * 2`:        "too large",
		`km(job.lon, job.lat, 0, 0)`:     `for job "Sign": km takes degrees`,
		`km(1, 2)`:                       "write km(latitude, longitude, latitude, longitude)",
		`sqr(4)`:                         `did you mean "sqrt"?`,
		`job.zone = 1`:                   "write ==",
		`(job.count`:                     "ends too early",
		`job[machine]`:                   "in quotes",
		`job.level.lower()`:              "no methods",
		`now()`:                          `unknown function "now"`,
		`len(repeat("a", 9))`:            `unknown function "repeat"`,
		`len($env)`:                      "unknown name",
		`sum(1..1000000000)`:             "no ranges",
		`let a = 1; a`:                   "without let",
		strings.Repeat("1+", 2000) + "1": "nodes",
		strings.Repeat("sum("+ten+", ", 9) + "1" + strings.Repeat(")", 9):                    "limit on work",
		"len(" + strings.Repeat("map(", 60) + `["a"]` + strings.Repeat(", # + #)", 60) + ")": "limit on work",
	} {
		if got, err := all(Number(text, jobs, machines)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s = %s, %v; want an error with %q", text, got, err, want)
		}
	}
	if _, err := all(Condition("job.count + 1", jobs, machines)); err == nil || !strings.Contains(err.Error(), "not true or false") {
		t.Errorf("a number passed for a condition: %v", err)
	}
}

func TestMentions(t *testing.T) {
	job, machine, err := Mentions(`job.Set-up time * machine.rate + len("job.not") + job["a b"]`, "Set-up time", "Rate (€)")
	if err != nil || !slices.Equal(job, []string{"Set-up time", "a b"}) || !slices.Equal(machine, []string{"rate"}) {
		t.Errorf("got %q and %q, %v", job, machine, err)
	}
	if !Fits("Rate (€/h)", "rate") || Fits("Rate", "rat") {
		t.Error("a header must fit its name without the unit, and no part of it")
	}
}

func FuzzFormula(f *testing.F) {
	for _, text := range []string{`job.hours * machine.Max hours`, `job.skill not in machine.skills ? 1 : forbidden`, `1 < km(job.lat, 0, 0, 0) < 2`} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, err := all(Number(text, jobs, machines))
		if again, errAgain := all(Number(text, jobs, machines)); first != again || (err == nil) != (errAgain == nil) {
			t.Errorf("%s gives %s, and then %s", text, first, again)
		}
	})
}

func BenchmarkPair(b *testing.B) {
	for _, text := range []string{"job.hours * machine.rate", "km(job.lat, job.lon, machine.lat, machine.lon)", "job.skill in machine.skills ? 1 : 0"} {
		b.Run(text, func(b *testing.B) {
			f, err := Number(text, jobs, machines)
			for pair := 0; err == nil && b.Loop(); pair++ {
				_, err = f.At(pair%3, pair%2)
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
