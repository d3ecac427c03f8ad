package soliddb

import "github.com/solidgo/solidgo/internal/catalog/systable/reader"

func jobTables() []reader.Table {
	return []reader.Table{
		define("sys_backgroundjob_info", fillSysBackgroundJobInfo, `id:int stmt user_id:int error_code:int error_text sqlstate`),
	}
}

func fillSysBackgroundJobInfo(r *reader.Reader) {
	for _, j := range r.Host.FailedJobs(r.Rights) {
		r.Add().Int64("id", j.ID).Text("stmt", j.Text).ID("user_id", j.User).Int("error_code", max(j.Failure.Number, 1)).
			Text("error_text", j.Failure.Message).Text("sqlstate", j.Failure.Code)
	}
}
