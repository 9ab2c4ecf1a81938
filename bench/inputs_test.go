package bench

import (
	"os"
	"os/exec"
	"strings"
)

func goOutput(args ...string) string {
	return strings.TrimSpace(string(must(exec.CommandContext(ctx, "go", args...).Output())))
}

func fileText(path string) string { return string(must(os.ReadFile(path))) }
