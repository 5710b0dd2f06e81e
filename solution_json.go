package ordo

import (
	"encoding/json"

	"github.com/ordo/ordo/scans"
)

// Two kinds call their schedule "batches", with different shapes. The outer
// field of scanSolution hides the inner one of the same name.

type plainSolution Solution

type scanSolution struct {
	*plainSolution
	Batches []scans.Batch `json:"batches,omitzero"`
}

// MarshalJSON writes the solution in Ordo's format.
func (s Solution) MarshalJSON() ([]byte, error) {
	if s.Scans != nil {
		return json.Marshal(scanSolution{(*plainSolution)(&s), s.Scans})
	}
	return json.Marshal(plainSolution(s))
}

// UnmarshalJSON reads what MarshalJSON wrote. For files from elsewhere, package
// instances is strict and names the place of a fault.
func (s *Solution) UnmarshalJSON(text []byte) error {
	var header struct{ Kind string }
	if err := json.Unmarshal(text, &header); err != nil || header.Kind != scans.Kind {
		return json.Unmarshal(text, (*plainSolution)(s))
	}
	read := scanSolution{plainSolution: (*plainSolution)(s)}
	err := json.Unmarshal(text, &read)
	s.Scans = read.Batches
	return err
}
