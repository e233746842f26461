package keywords

import (
	"slices"

	"github.com/grecs-go/grecs/diag"
	"github.com/grecs-go/grecs/internal/load/engine"
	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/internal/text/source"
)

// Package edit refuses a change that adds an error, even to a file that has errors already.
// But a validator may only see a struct that was read without error, so an old
// error would hide whatever the validators have to say about the edit.
//
// An exhaustive load therefore drops the statements that have errors, and reads
// the rest into a new struct. Given
//
//	max-children many;
//	connection-acl nowhere;
//
// it drops the first line, and the validator then finds that the second names
// no access list. Dropping a required statement makes its block fail in turn,
// so this may take several rounds.

// validateSoundParts runs the validators that errors have kept from running, on
// the parts of the tree that have no errors. It logs what those validators report.
func (d *decoder) validateSoundParts(top *schema.Shape, job *engine.Job) {
	root := d.root
	found := d.log.List()

	// The loop ends, since each round drops a node, except that the first may only clear the marks of damage.
	for {
		sound, dropped := withoutErrors(root, found)
		if dropped == nil && !root.IsDamaged() {
			// The error is about the file as a whole, as for a missing keyword.
			job.Result.Unvalidated = append(job.Result.Unvalidated, root)
			return
		}
		job.Result.Unvalidated = append(job.Result.Unvalidated, dropped...)

		// Only what the validators report is kept. The other errors of this round follow from what was dropped.
		round := decoder{top: d.top, root: sound, validatorLog: &d.log}
		round.log.Max = d.log.Max
		job.Attach(sound)
		round.fill(top, newScratch(top), []use{{node: sound}}, noAccumulation)
		if !round.skippedValidator {
			return
		}

		root = sound
		found = round.log.List()
	}
}

// withoutErrors returns a copy of a tree that lacks the innermost statement or
// block around each error in found. It also returns the nodes that it has left out.
func withoutErrors(root *ast.Node, found diag.List) (sound *ast.Node, dropped []*ast.Node) {
	// offsets has the sorted start of each error, for each text that the tree was read from.
	offsets := map[*source.Text][]int{}
	for _, d := range report.Errors(found) {
		text, start, _ := report.SpanOf(d).Bounds()
		offsets[text] = append(offsets[text], start)
	}
	for _, inText := range offsets {
		slices.Sort(inText)
	}

	// errorsIn counts the errors within n that are in the given text.
	errorsIn := func(n *ast.Node, text *source.Text) int {
		nodeText, start, end := n.Span().Bounds()
		if nodeText != text {
			return 0
		}
		first, _ := slices.BinarySearch(offsets[text], start)
		last, _ := slices.BinarySearch(offsets[text], end)
		return last - first
	}

	// A node's own errors are the errors within it that are in none of its children.
	sound = ast.Filter(root, func(n *ast.Node) bool {
		text, _, _ := n.Span().Bounds()
		own := errorsIn(n, text)
		for child := n.Child(); child != nil; child = child.Next() {
			own -= errorsIn(child, text)
		}
		if own > 0 {
			dropped = append(dropped, n)
		}
		return own <= 0
	})
	return sound, dropped
}
