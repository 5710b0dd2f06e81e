// Package cron models recurring jobs, whose lines in a crontab may be turned to other minutes.
//
// Scores are over a week that repeats. Nothing queues: a run starts at its minute, and takes its duration.
package cron
