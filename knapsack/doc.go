// Package knapsack finds the most points that a job set can earn, and upper
// bounds on them.
//
// All bounds rest on one argument. Give each job a credit and each moment a
// price, such that no batch earns more than its jobs' credits plus the price of
// the time that it runs in. Then no schedule earns more than all credits plus
// the price of all time. [Exact] looks for the lowest such total, and
// prunes by it.
package knapsack
