package bench

import (
	"bytes"
	stdjson "encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/klauspost/compress/zstd"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/require"

	"github.com/trivium-go/trivium/json"
	"github.com/trivium-go/trivium/pcg"
	"github.com/trivium-go/trivium/types"
)

// The corpus is real JSON that ships with Go.
var corpusNames = []string{"twitter_status", "citm_catalog", "canada_geometry", "golang_source", "synthea_fhir"}

func corpusFile(name string) string {
	root := strings.TrimSpace(string(must(exec.CommandContext(ctx, "go", "env", "GOROOT").Output())))
	packed := must(os.ReadFile(filepath.Join(root, "src/encoding/json/internal/jsontest/testdata", name+".json.zst")))
	reader := must(zstd.NewReader(nil))
	defer reader.Close()
	return string(must(reader.DecodeAll(packed, nil)))
}

func decoded(text string) any { return must(jsonschema.UnmarshalJSON(strings.NewReader(text))) }

func TestCorpusRoundTrip(t *testing.T) {
	g := json.Grammar()
	for _, name := range corpusNames {
		t.Run(name, func(t *testing.T) {
			text := corpusFile(name)
			term := must(pcg.ParseTerm(must(g.Parse(ctx, text)).String()))
			if want, got := decoded(text), decoded(must(g.Print(ctx, term, pcg.PrintOptions{}))); !reflect.DeepEqual(want, got) {
				t.Errorf("-want +got:\n%s", cmp.Diff(want, got)) // which is slow on deep values that are equal
			}

			var indented bytes.Buffer
			check(stdjson.Indent(&indented, []byte(must(g.Print(ctx, term, pcg.PrintOptions{Compact: true}))), "", "  "))
			require.Equal(t, indented.String(), must(g.Print(ctx, term, pcg.PrintOptions{Width: -1})))
		})
	}
}

func TestCorpusTypes(t *testing.T) {
	g := json.Grammar()
	for _, name := range corpusNames {
		text := corpusFile(name)
		term := must(g.Parse(ctx, text))
		for _, maps := range []bool{false, true} {
			inference := types.Inference{Maps: maps}
			check(inference.Add(term))
			inferred := must(types.Parse(inference.Type().String()))
			require.NoError(t, inferred.Check(term), name)

			document, compiler := must(inferred.Schema()), jsonschema.NewCompiler()
			check(compiler.AddResource("schema.json", decoded(must(g.Print(ctx, document, pcg.PrintOptions{})))))
			validator := must(compiler.Compile("schema.json"))
			require.NoError(t, validator.Validate(decoded(text)), name)

			generator := g.Generator(pcg.GenerateOptions{Domain: must(types.NewSchema(document, types.SchemaOptions{}))})
			for k := range uint64(20) {
				require.NoError(t, validator.Validate(decoded(must(generator.At(ctx, k)).Text)), name)
			}
		}
	}
}
