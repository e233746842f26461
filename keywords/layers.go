package keywords

import (
	"bytes"
	"slices"

	"github.com/grecs-go/grecs/internal/listing"
)

// acrossLayers groups the uses that count as one: each that mergeable allows joins the
// one use of an earlier layer that has its tag. Within a layer, repeats stay apart.
func acrossLayers(uses []use, mergeable func(use) bool) (groups [][]use) {
	const several = -1
	byTag := map[string]int{}
	for i, u := range uses {
		if !mergeable(u) {
			groups = append(groups, uses[i:i+1:i+1])
			continue
		}
		tag := string(listing.AppendValues(nil, u.values, " "))
		at, seen := byTag[tag]
		switch {
		case !seen:
			byTag[tag] = len(groups)
		case at != several && groups[at][len(groups[at])-1].node.FromEarlierLayer(u.node):
			groups[at] = append(groups[at], u)
			continue
		default:
			byTag[tag] = several
		}
		groups = append(groups, uses[i:i+1:i+1])
	}
	return groups
}

// overrideOnce drops the copies of an override, among the uses of blocks that count as one.
func overrideOnce(uses []use) []use {
	return slices.CompactFunc(uses, func(a, b use) bool {
		return a.node.SameOverride(b.node) && bytes.Equal(listing.AppendValues(nil, a.values, " "), listing.AppendValues(nil, b.values, " "))
	})
}
