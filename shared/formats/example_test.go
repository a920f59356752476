package formats_test

import (
	"log"
	"os"

	"github.com/gapsweep/gapsweep/shared/formats"
	"github.com/gapsweep/gapsweep/shared/gap"
)

func ExampleWrite() {
	in, err := gap.New(gap.Spec{
		MachineNames: []string{"van"}, JobNames: []string{"sofa", "books"},
		Values: [][]int64{{4050, 1500}}, ValueDecimals: 2,
		Weights: [][]int64{{8, 2}}, Capacities: []int64{10},
	})
	if err == nil {
		err = formats.Write(os.Stdout, in, formats.CSV, gap.Min)
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// job,machine,cost,weight,capacity
	// sofa,van,40.5,8,10
	// books,van,15,2,10
}
