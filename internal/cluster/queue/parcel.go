package queue

import "context"

// Parcel holds the solvers that a coordinator sends, as two objects.
type Parcel struct{ Label, Content []byte }

// Size returns the bytes that it takes on the broker. A nil parcel takes none.
func (p *Parcel) Size() int64 {
	if p == nil {
		return 0
	}
	return int64(len(p.Label) + len(p.Content))
}

// Sent is what a worker has made of a sweep's parcel.
type Sent struct {
	Sweep     string `json:"sweep"`
	Receiving bool   `json:"receiving,omitempty"`
	// Solvers has their names and builds.
	Solvers []Solver `json:"solvers,omitempty"`
	Refusal string   `json:"refusal,omitempty"`
}

// storeParcel is safe to repeat. The label goes last, since it leads to the content.
func (s *Sweep) storeParcel(ctx context.Context) error {
	if s.parcel == nil {
		return nil
	}
	for _, part := range [][]byte{s.parcel.Content, s.parcel.Label} {
		name := ObjectName(part)
		whole, err := s.objects.has(ctx, name)
		if err == nil && !whole {
			err = s.objects.put(ctx, name, part)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// ParcelPart fetches an object of the sweep's parcel, and gives up past the given bytes.
func (s *Source) ParcelPart(ctx context.Context, name string, most int64) ([]byte, error) {
	content, _, err := s.objects.getAtMost(ctx, name, most)
	return content, err
}
