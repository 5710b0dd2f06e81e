// Package ordo computes and checks schedules for data workloads.
//
// [Solve] runs one of the [Algorithms] on an instance, and [Verify] checks and
// scores any schedule from the model's definitions alone. Build an instance with
// a model package such as dag, or read one with package instances.
package ordo
