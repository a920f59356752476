package dispatch

import (
	"context"

	"github.com/gapsweep/gapsweep/coordinator/internal/catalog"
	"github.com/gapsweep/gapsweep/coordinator/internal/plan"
	"github.com/gapsweep/gapsweep/internal/cluster/queue"
)

// An objectPool keeps on the broker just those instances that pending tasks need.
type objectPool struct {
	sweep  *queue.Sweep
	byName map[string]*object
	// byOrigin spares hashing. Origins with the same content share an object.
	byOrigin map[origin]*object
	bytes    int
	// leftOver names the objects that could not be removed yet.
	leftOver []string
}

// An origin is a bundle of a catalog, or the dense form of one instance.
type origin struct {
	catalog *catalog.Catalog
	dense   bool
	index   int
}

type object struct {
	name    string
	origins []origin
	size    int
	users   int
	// stored is false once in doubt, and sent stays true from the first try on.
	stored, sent bool
}

func newObjectPool(sweep *queue.Sweep) *objectPool {
	return &objectPool{sweep: sweep, byName: map[string]*object{}, byOrigin: map[origin]*object{}}
}

func bundleOf(task plan.Task) origin {
	bundle, _, _ := task.Catalog.Locate(task.Instance)
	return origin{catalog: task.Catalog, index: bundle}
}

// growth returns the bytes that the task would add.
func (p *objectPool) growth(task plan.Task) int {
	bundle := bundleOf(task)
	if p.byOrigin[bundle] != nil {
		return 0
	}
	return task.Catalog.BundleSize(bundle.index)
}

func (p *objectPool) content(from origin) ([]byte, error) {
	if !from.dense {
		return from.catalog.Bundle(from.index)
	}
	in, err := from.catalog.Instance(from.index)
	if err != nil {
		return nil, err
	}
	return in.Encode(), nil
}

func (p *objectPool) acquire(from origin) (*object, error) {
	o := p.byOrigin[from]
	if o == nil {
		content, err := p.content(from)
		if err != nil {
			return nil, err
		}
		name := queue.ObjectName(content)
		if o = p.byName[name]; o == nil {
			o = &object{name: name, size: len(content)}
			p.byName[name] = o
			p.bytes += o.size
		}
		o.origins, p.byOrigin[from] = append(o.origins, from), o
	}
	o.users++
	return o, nil
}

// store reports whether the broker has the object now. An error is the catalog's.
func (p *objectPool) store(ctx context.Context, o *object) (bool, error) {
	if o == nil || o.stored {
		return true, nil
	}
	content, err := p.content(o.origins[0])
	if err != nil {
		return false, err
	}
	o.stored, o.sent = p.sweep.PutObject(ctx, o.name, content, o.sent) == nil, true
	return o.stored, nil
}

func (p *objectPool) release(ctx context.Context, o *object) {
	if o == nil {
		return
	}
	if o.users--; o.users > 0 {
		return
	}
	for _, from := range o.origins {
		delete(p.byOrigin, from)
	}
	delete(p.byName, o.name)
	p.bytes -= o.size
	if p.leftOver = append(p.leftOver, o.name); len(p.leftOver) == 1 {
		p.tidy(ctx) // with more, the broker is failing, and the next audit sees to them
	}
}

// tidy removes what no task needs, until the broker fails.
func (p *objectPool) tidy(ctx context.Context) {
	for ; len(p.leftOver) > 0; p.leftOver = p.leftOver[1:] {
		if name := p.leftOver[0]; p.byName[name] == nil && p.sweep.DeleteObject(ctx, name) != nil {
			return
		}
	}
}

// doubt has the object looked for before the next task that needs it.
func (p *objectPool) doubt(name string) {
	if o := p.byName[name]; o != nil {
		o.stored = false
	}
}

func (p *objectPool) doubtAll() {
	for name := range p.byName {
		p.doubt(name)
	}
}
