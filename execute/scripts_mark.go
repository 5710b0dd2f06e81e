package execute

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/ordo/ordo/internal/output/atomicfile"
)

// halfRunMark is the path of a file that exists while a script has done part of its work, and
// would do that twice if it were begun again. It is written beforehand, so that a kill leaves it too.
type halfRunMark string

func (r *scriptRunner) markOf(t *scriptTask) halfRunMark {
	return halfRunMark(filepath.Join(r.folder, "half-run", fileName(t.id)))
}

func (m halfRunMark) set(place string) error {
	if err := os.MkdirAll(filepath.Dir(string(m)), 0o777); err != nil {
		return runError(err)
	}
	return runError(atomicfile.Write(string(m), []byte(place+"\n")))
}

func (m halfRunMark) clear() error {
	if err := os.Remove(string(m)); !errors.Is(err, fs.ErrNotExist) {
		return runError(err)
	}
	return nil
}

// place returns that of the first statement which would be done twice, or "". An old mark is another night's.
func (m halfRunMark) place() string {
	if info, err := os.Stat(string(m)); err != nil || !isRecent(info.ModTime()) {
		return ""
	}
	place, _ := os.ReadFile(string(m)) // it is the mark that counts, and not its text
	return strings.TrimSuffix(string(place), "\n")
}

// refusal keeps a resumed run from doing work twice.
func (m halfRunMark) refusal(o *Options) error {
	if place := m.place(); place != "" && o.Resume {
		return fmt.Errorf("it was not begun again, since an earlier run may have committed the work at %s, which is not safe to repeat; undo that or take it out, then delete %s", place, string(m))
	}
	return nil
}
