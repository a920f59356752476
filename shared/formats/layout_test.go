package formats

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func savedLayout(t *testing.T, content string, options Options) *Layout {
	t.Helper()
	got := readContent(content, options)
	got.only(t)
	saved, err := ParseLayout(got.entries[0].Layout().YAML())
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

func TestALayoutReadsTheNextExportOrSaysWhatHasChanged(t *testing.T) {
	list := savedLayout(t, "Auftrag,Anlage,Aufwand,Last\na,M,1,2\nb,M,3,4", Options{
		Roles: map[string]string{"Anlage": "machine", "Aufwand": "cost", "Last": "weight"}, Capacity: "9",
	})
	matrix := savedLayout(t, "Cost,M,N,Size\na,1,2,3\nCapacity,5,6,", Options{})
	for _, c := range []struct {
		layout        *Layout
		content, want string
	}{
		{list, "Last,Aufwand,Anlage,Auftrag,Farbe\n5,6,N,c,rot", `1 1 / 6 / 5 / 9: memory: not used: line 1: the column "Farbe": the layout does not have it`},
		{list, "Auftrag,Anlage,Kosten,Last\na,M,1,2", `the column "Kosten" is new`},
		{list, "Auftrag,Anlage,Mühe,Last\na,M,1,2", `the column "Aufwand" is gone, which the layout has as the value; new are "Mühe"`},
		{list, "Auftrag,Anlage,Aufwand,Last,pinned\na,M,1,2,M", `the column "pinned" is new`},
		{matrix, "Cost,Size,P,Q,R\nx,1,2,3,4\nCapacity,,7,8,9", "3 1 / 2 / 3 / 4 / 1 / 1 / 1 / 7 8 9"},
		{matrix, "Cost,M,N,Size\na,1,2,3", `the row "Capacity" is gone`},
		{matrix, "Cost,M,N,Size\na,1,2,3\nCapacity,5,6,\nFixed cost,1,1,", `the row "Fixed cost" is new`},
		{matrix, `{"costs": [[1]], "capacities": [1]}`, "the layout's table memory is gone"},
	} {
		got := readContent(c.content, Options{Layout: c.layout})
		if text := got.summary(t) + ": " + got.notices; !strings.Contains(text, c.want) {
			t.Errorf("%q gives %s, want %s", c.content, text, c.want)
		}
	}
}

func TestFlagsAndMenusEditALayout(t *testing.T) {
	const content = "job,machine,cost,toll,size,capacity\na,M,1,7,2,5"
	saved := savedLayout(t, content, Options{})
	for want, options := range map[string]Options{
		"1 1 / 1 / 2 / 8":  {Capacity: "8"},
		"1 1 / 7 / 2 / 5":  {Columns: Columns{Value: "toll"}},
		"1 1 / 14 / 2 / 5": {Value: "job.toll * job.size"},
		"1 1 / 1 / 2 / 5":  {},
	} {
		if options.Layout = saved; readContent(content, options).summary(t) != want {
			t.Errorf("%+v gives %s, want %s", options, readContent(content, options).summary(t), want)
		}
	}
	toll := slices.IndexFunc(saved.Parts(), func(p Part) bool { return p.Header == "toll" && p.Role == "" })
	if err := saved.SetRole(toll, "weight"); err != nil {
		t.Fatal(err)
	}
	if got := readContent(content, Options{Layout: saved}).summary(t); got != "1 1 / 1 / 7 / 5" {
		t.Errorf("with the toll as the weight: %s", got)
	}
	if saved.SetRole(toll, "wieght") == nil || saved.SetRole(99, "weight") == nil {
		t.Error("an unknown role or part is accepted")
	}
}

func TestEachAnswerSettlesItsQuestion(t *testing.T) {
	for _, content := range []string{
		"job,machine,cost,profit,capacity\na,M,1,2,1",
		"job,machine,cost,size\na,M,1,2",
		"student,choice 1\nS1,A\nS2,\n\nroom,capacity\nA,2",
		"student,choice 1\nS1,A\nS1,B\n\nroom,capacity\nA,2\nB,2",
		"reviewer,paper,bid,max papers\nR,P,yes,1\nR,Q,maybe,1",
		"job,machine,cost,together,capacity\n1,X,0,1,4\n2,X,0,1,4",
		"student,choice 1\nS1,A\n\nproject,tutor,tutor limit\nA,T,1",
		"customer,x,y,demand\na,1,2,3\n\ndepot,x,y,capacity\nM,4,6,5",
		"task,hours,skill\na,1,weld\n\nworker,skills,capacity\nM,weld;cut,5",
		"student,room,preference,capacity\na,M,1,1\na,N,2,1\nb,M,1,1\nb,N,1,1",
		"item,weight,importance\na,3,5\n\nbin,capacity\nM,5",
	} {
		ask := func(options Options) error {
			got := readContent(content, options)
			if got.err != nil {
				return got.err
			}
			return got.entries[0].Doubt()
		}
		var q *Question
		if err := ask(Options{}); !errors.As(err, &q) || q.Answers == nil || q.Understood == nil {
			t.Errorf("%q gives %v, want a question", content, err)
			continue
		}
		for _, answer := range q.Answers {
			for k, value := range answer.Values {
				if stem, open := strings.CutSuffix(value, "N"); open {
					answer.Values[k] = stem + "2"
				}
			}
			options, err := Options{}.Answer(answer)
			if err == nil {
				err = ask(options)
			}
			if err != nil && !strings.Contains(answer.Reading, "does not count") {
				t.Errorf("%q with %s gives %v", content, answer, err)
			}
		}
	}
}

func TestEveryColumnStaysAsAnAttribute(t *testing.T) {
	in := readContent("vm,cpu,team\nb,500m,x\na,1,y\n\nhost,zone,cpu,count\nh,eu,4,2", Options{}).only(t)
	var got []string
	for _, a := range slices.Concat(in.JobAttributes(), in.MachineAttributes()) {
		got = append(got, a.Name+"="+strings.Join(a.Cells, "+"))
	}
	if want := "vm=b+a cpu=500m+1 team=x+y host=h+h zone=eu+eu cpu=4+4 count=2+2"; strings.Join(got, " ") != want || in.WeightName() != "cpu" {
		t.Errorf("got %s with weights in %q, want %s", got, in.WeightName(), want)
	}
}

// A person may write any role anywhere in a layout. That gives an instance or an error.
func TestAnyRoleInAnyPlaceIsFollowedOrRefused(t *testing.T) {
	contents := slices.Clone(validJSON)
	for _, book := range validBooks {
		if len(book) == 2 && !strings.Contains(book[1], smallCosts) { // whose short row only a workbook may have
			contents = append(contents, book[1])
		}
	}
	for _, content := range contents {
		saved := savedLayout(t, content, Options{})
		for part := range saved.Parts() {
			for _, role := range append(Roles(), "apart:marks", "pinned:marks", "together:labels", "choice:2", "weight:r") {
				edited := &Layout{saved.own.Clone()}
				if err := edited.SetRole(part, role); err != nil {
					t.Fatal(err)
				}
				if got := readContent(content, Options{Layout: edited}); got.err == nil && got.only(t).Jobs() == 0 {
					t.Errorf("%q with part %d as %s has no jobs", content, part, role)
				}
			}
		}
	}
}
