package main

import (
	"errors"
	"strconv"
	"time"

	"github.com/ordo/ordo/internal/human"
)

// The library takes zero for "the default", so these flags refuse it.

var errNotPositive = errors.New("it must be above 0")

// largest is beyond any real limit, and safe to convert to int64.
const largest = 1 << 62

func setDuration(target *time.Duration) func(string) error {
	return func(text string) error {
		seconds, _, err := human.ParseDuration(text)
		if *target = time.Duration(min(seconds*float64(time.Second), largest)); err == nil && *target == 0 {
			return errNotPositive
		}
		return err
	}
}

func setBytes(target *int64) func(string) error {
	return func(text string) error {
		size, _, err := human.ParseSize(text)
		if *target = int64(min(size, largest)); err == nil && *target == 0 {
			return errNotPositive
		}
		return err
	}
}

func setCount[T int | int64](target *T) func(string) error {
	return func(text string) error {
		count, err := strconv.ParseInt(text, 10, 64)
		if err != nil || count <= 0 {
			return errors.New("it must be a whole number above 0")
		}
		*target = T(count)
		return nil
	}
}

func setNumber(target **float64) func(string) error {
	return func(text string) error {
		number, err := strconv.ParseFloat(text, 64)
		if *target = &number; err != nil {
			return errors.New("it must be a number")
		}
		return nil
	}
}

func setPositive(target *float64) func(string) error {
	return func(text string) (err error) {
		if *target, err = strconv.ParseFloat(text, 64); err != nil || !(*target > 0 && *target < largest) {
			return errors.New("it must be a number above 0")
		}
		return nil
	}
}
