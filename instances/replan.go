package instances

import (
	"context"
	"fmt"

	"github.com/ordo/ordo"
	"github.com/ordo/ordo/internal/jsondoc"
	"github.com/ordo/ordo/jobs"
)

// replan applies the [jobs.Update] in a file to a job set.
func replan(ctx context.Context, instance ordo.Instance, source string) (ordo.Instance, error) {
	set, ok := instance.(*jobs.Set)
	if !ok {
		return nil, notFor("replan", instance)
	}
	doc, err := only(documents(ctx, source, Options{}), source, "update")
	if err != nil {
		return nil, err
	}
	var update jobs.Update
	if err := jsondoc.Decode(doc, &update, requiredOfJobs...); err != nil {
		return nil, err
	}
	rest, err := set.Replan(update)
	if err != nil {
		return nil, doc.Locate(err)
	}
	return rest, nil
}

func notFor(option string, instance ordo.Instance) error {
	return &ordo.OptionError{Option: option, Err: fmt.Errorf("does not apply to instances of kind %s", instance.Kind())}
}
