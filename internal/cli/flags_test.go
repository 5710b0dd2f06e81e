package cli

import (
	"runtime/debug"
	"testing"
)

func TestTheVersionNamesItsCommitOnce(t *testing.T) {
	const madeUp = "v0.0.0-20310102030405-0123456789ab"
	for version, want := range map[string]string{"v1.2.0": "v1.2.0, commit 0123456789ab", madeUp: madeUp, "": "(devel), commit 0123456789ab"} {
		info := debug.BuildInfo{Main: debug.Module{Version: version}, Settings: []debug.BuildSetting{{Key: "vcs", Value: "git"}, {Key: "vcs.revision", Value: "0123456789abcdef"}}}
		if got := versionOf(&info); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
