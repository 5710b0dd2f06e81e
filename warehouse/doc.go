// Package warehouse models a streaming warehouse: base tables that streams feed
// periodically, and views derived from them, updated on a few tracks.
//
// [New] validates a description and returns a [Warehouse], which replays updates
// and integrates staleness exactly.
//
// The model is from Golab, Johnson and Shkapenyuk, "Scalable scheduling of
// updates in streaming data warehouses", IEEE TKDE 2012.
package warehouse
