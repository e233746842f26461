package ast

// DropDamaged returns a tree without its damaged statements. In the result, the root and
// each block that has lost one are marked as damaged instead.
func DropDamaged(root *Node) *Node {
	b := NewBuilderLike(root, nil)
	b.dropDamaged(root)
	b.Root().last |= damagedFlag
	return b.Root()
}

// dropDamaged copies the contents of block that are not damaged. It reports whether it has left out a
// node, at any depth.
func (b *Builder) dropDamaged(block *Node) (lost bool) {
	for n := block.Child(); n != nil; n = n.Next() {
		if n.IsDamaged() {
			lost = true
			continue
		}

		b.Copy(n)
		if !n.IsBlock() {
			continue
		}

		b.Open()
		lostWithin := b.dropDamaged(n)
		b.Close()
		if lostWithin {
			b.Damage()
			lost = true
		}
	}
	return lost
}

// Filter returns a tree with only the nodes for which keep returns true. A block
// that is left out takes its contents with it. No node of the result is marked
// as damaged.
func Filter(root *Node, keep func(*Node) bool) *Node {
	b := NewBuilderLike(root, nil)
	b.Root().last &^= damagedFlag
	b.filter(root, keep)
	return b.Root()
}

// filter copies the contents of block for which keep returns true.
func (b *Builder) filter(block *Node, keep func(*Node) bool) {
	for n := block.Child(); n != nil; n = n.Next() {
		if !keep(n) {
			continue
		}

		b.Copy(n)
		b.Last().last &^= damagedFlag
		if n.IsBlock() {
			b.Open()
			b.filter(n, keep)
			b.Close()
		}
	}
}
