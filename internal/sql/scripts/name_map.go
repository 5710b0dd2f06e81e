package scripts

import (
	"iter"
	"strings"

	"github.com/ordo/ordo/internal/sql/effects"
)

// nameMap holds a value for each spelling of a name, and finds all that a name may be in time that follows their number.
type nameMap[T any] struct {
	exact    map[string]*spelling[T]
	longer   map[string][]*spelling[T] // by each of their shorter forms
	all      []*spelling[T]
	patterns []*spelling[T]
}

type spelling[T any] struct {
	name  effects.Name
	value T
}

// shorter yields a relation's key without its first part, without its first two, and so on.
func shorter(name effects.Name) iter.Seq[string] {
	return func(yield func(string) bool) {
		const mostParts = 8
		key, more := name.Key(), name.Kind == effects.Relation
		for parts := strings.Count(key, "."); more; parts-- {
			if _, key, more = strings.Cut(key, "."); more && parts <= mostParts && !yield(key) {
				return
			}
		}
	}
}

// at returns the value of just this spelling, which it adds if it is new.
func (m *nameMap[T]) at(name effects.Name) *T {
	if m.exact == nil {
		m.exact, m.longer = map[string]*spelling[T]{}, map[string][]*spelling[T]{}
	}
	s := m.exact[name.Key()]
	if s == nil {
		s = &spelling[T]{name: name}
		if m.exact[name.Key()], m.all = s, append(m.all, s); name.IsPattern() {
			m.patterns = append(m.patterns, s)
		}
		for key := range shorter(name) {
			m.longer[key] = append(m.longer[key], s)
		}
	}
	return &s.value
}

// matches returns the values of the spellings that a name may be. One may come twice.
func (m *nameMap[T]) matches(name effects.Name) (values []*T) {
	candidates := m.patterns
	if name.IsPattern() {
		candidates = m.all
	}
	for _, s := range candidates {
		if s.name.MayBe(name) {
			values = append(values, &s.value)
		}
	}
	if s := m.exact[name.Key()]; s != nil {
		values = append(values, &s.value)
	}
	for _, s := range m.longer[name.Key()] {
		values = append(values, &s.value)
	}
	for key := range shorter(name) {
		if s := m.exact[key]; s != nil {
			values = append(values, &s.value)
		}
	}
	return values
}
