package packed

import "slices"

// MarkReachable marks some numbers, and all that their lists lead to. It stops at those that are marked already.
func MarkReachable(marked []bool, list func(int32) []int32, from ...int32) {
	for stack := slices.Clone(from); len(stack) > 0; {
		v := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !marked[v] {
			marked[v], stack = true, append(stack, list(v)...)
		}
	}
}
