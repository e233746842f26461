package ast

// DropDamaged returns a tree without its damaged statements. In the result, the root and
// each block that has lost one are marked as damaged instead.
func DropDamaged(root *Node) *Node {
	b := NewBuilderLike(root, nil)
	b.dropDamaged(root)
	b.Root().last |= damagedFlag
	return b.Root()
}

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
		within := b.dropDamaged(n)
		b.Close()
		if within {
			b.Damage()
			lost = true
		}
	}
	return lost
}
