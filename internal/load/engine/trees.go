package engine

import (
	"context"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Attach lets hooks and validators find the job from any node in the tree of n,
// until Detach is called.
func (j *Job) Attach(n *ast.Node) {
	if j.attached == nil {
		j.attached = j.attachedRoom[:0]
	}
	j.attached = append(j.attached, n)
	n.SetLoad(j)
}

// Detach undoes each call of Attach. A hook may keep a node after its load has
// ended, and by then the Job may have been used again for another load.
func (j *Job) Detach() {
	for _, n := range j.attached {
		n.SetLoad(nil)
	}
	j.attached = nil
}

// JobOf returns the job that is checking the tree of n, or nil.
func JobOf(n *ast.Node) *Job {
	job, _ := n.Load().(*Job)
	return job
}

// A FileProbe is an ast.Load that reads no file, and only notes that a hook wanted to.
type FileProbe struct{ Asked bool }

// ReadFile sets p.Asked, and returns ErrNoLoad.
func (p *FileProbe) ReadFile(string, source.Span) (string, error) {
	p.Asked = true
	return "", ErrNoLoad
}

// A Reshaper lets keywords.Table.Decode treat a tree as the job that has parsed
// it would have, after that job has ended.
type Reshaper struct {
	language    Language
	asDaemon    bool
	allKeywords *schema.Table
}

// Reshaper returns the Reshaper for the trees of the job's current language.
func (j *Job) Reshaper() *Reshaper {
	return &Reshaper{language: j.FileLanguage, asDaemon: j.AsDaemon, allKeywords: j.AllKeywords}
}

// ReshaperOf returns the Reshaper of the tree of n, or nil if it needs none.
func ReshaperOf(n *ast.Node) *Reshaper {
	reshaper, _ := n.Reshaper().(*Reshaper)
	return reshaper
}

// LanguageName returns the name of the language whose trees r reshapes.
func (r *Reshaper) LanguageName() string { return r.language.Name }

// Reshape returns the tree of root in the form that table expects, and what was found wrong on the way.
func (r *Reshaper) Reshape(root *ast.Node, table *schema.Table) (*ast.Node, diag.List) {
	job := NewJob(context.Background(), Request{
		Language: r.language,
		Parsing:  Parsing{AsDaemon: r.asDaemon},
		Checking: Checking{Schema: table, AllKeywords: r.allKeywords},
	})
	root = r.language.ReshapeForSchema(job, root)
	return root, job.Log.List()
}
