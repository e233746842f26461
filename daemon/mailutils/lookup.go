package mailutils

import (
	"cmp"

	"github.com/grecs-go/grecs/internal/daemon/inspect"
	"github.com/grecs-go/grecs/tree"
)

// valueOf returns the value of the last statement in block that has the keyword, or "".
func valueOf(block *tree.Node, keyword string) string {
	if n := inspect.Last(block, keyword); n != nil {
		return n.Value().Text()
	}
	return ""
}

// lastBlock returns the last child of parent that is a block and has the keyword, or nil.
func lastBlock(parent *tree.Node, keyword string) *tree.Node {
	var last *tree.Node
	for n := range inspect.Named(parent, keyword) {
		if n.IsBlock() {
			last = n
		}
	}
	return last
}

// lastWithin returns the last statement with the keyword in any child of
// parent that is called blockName, or nil. It is for blocks that add up, as tls blocks do.
func lastWithin(parent *tree.Node, blockName, keyword string) *tree.Node {
	var last *tree.Node
	for block := range inspect.Named(parent, blockName) {
		last = cmp.Or(inspect.Last(block, keyword), last)
	}
	return last
}
