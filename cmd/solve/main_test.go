package main

import (
	"testing"

	"github.com/ordo/ordo/internal/testkit/scripts"
)

func TestMain(m *testing.M) { scripts.Main(m) }

func TestScripts(t *testing.T) { scripts.Run(t) }
