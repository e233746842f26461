package grecs_test

import (
	"io"
	"testing"

	"github.com/grecs-go/grecs"
	"github.com/grecs-go/grecs/daemon/dicod"
	"github.com/grecs-go/grecs/preproc"
)

// These functions were released with internal types in their signatures. Another
// module cannot name those types, so they may move, but it can write calls such
// as these. apidiff cannot tell the difference, and .ci/run leaves them to this test.
func TestDeprecatedFunctionsStillCompile(t *testing.T) {
	request := (&grecs.Loader{Root: "/srv", NoConcat: true}).Request()
	if request.Root != "/srv" || !request.NoConcat || request.Language.Name != "grecs" {
		t.Errorf("the request is %+v", request)
	}
	if role := dicod.Names()([]string{"acl"}, nil); !role.Defines {
		t.Error("the tag of an acl block defines no name")
	}

	// Another module could only pass nil to these, so they are compiled and not run.
	_ = func() error { return preproc.Write(io.Discard, preproc.Run(nil, nil, ""), false) }
}
