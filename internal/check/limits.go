package check

import "fmt"

// MostNesting is how deep the structures of an input may nest.
const MostNesting = 1000

// AtMost refuses an instance that has more of something than its limit.
func AtMost(things string, count, limit int) error {
	if count <= limit {
		return nil
	}
	return fmt.Errorf("the instance has %d %s; the limit is %d", count, things, limit)
}
