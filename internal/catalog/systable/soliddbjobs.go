package systable

import (
	"github.com/solidgo/solidgo/internal/catalog"
	"github.com/solidgo/solidgo/internal/sqlerr"
)

// FailedJob is a statement of START AFTER COMMIT that failed.
type FailedJob struct {
	ID      int64
	Text    string // empty if the reader may not see it
	User    catalog.ID
	Failure *sqlerr.Error
}

func soliddbJobs() []definition {
	return []definition{
		soliddbTable("sys_backgroundjob_info", fillSysBackgroundJobInfo, `id:int stmt user_id:int error_code:int error_text sqlstate`),
	}
}

func fillSysBackgroundJobInfo(r *Reader) {
	for _, j := range r.Host.FailedJobs(r.rights) {
		r.add().int64("id", j.ID).text("stmt", j.Text).id("user_id", j.User).int("error_code", max(j.Failure.Number, 1)).
			text("error_text", j.Failure.Message).text("sqlstate", j.Failure.Code)
	}
}
