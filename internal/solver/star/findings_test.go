package star

import "testing"

func TestFindingsKeepEachStretchOnce(t *testing.T) {
	f, want := findings{byEnd: make([]map[int32]finding, 5)}, map[stretch]finding{}
	for i, g := range []stretch{{0, 3}, {3, 1}, {0, 4}, {4, 2}, {0, 3}} {
		want[g] = finding{cost: float64(i)}
		f.keep(g, want[g])
	}
	for g, kept := range want {
		if found, known := f.of(g); !known || found != kept {
			t.Errorf("%v has %v, not %v", g, found, kept)
		}
	}
	if _, known := f.of(stretch{2, 3}); known || f.count != len(want) {
		t.Errorf("%d stretches are counted, and one that was not kept is known: %v", f.count, known)
	}
}
