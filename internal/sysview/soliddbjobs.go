package sysview

func soliddbJobs() []definition {
	return []definition{
		soliddbTable("sys_backgroundjob_info", fillSysBackgroundJobInfo, `id:int stmt user_id:int error_code:int error_text sqlstate`),
	}
}

func fillSysBackgroundJobInfo(r *Reader) {
	for _, j := range r.Host.FailedJobs() {
		if j.VisibleTo(r.rights) {
			r.add().int64("id", j.ID).text("stmt", j.TextFor(r.rights)).id("user_id", j.User).int("error_code", max(j.Failure.Number, 1)).
				text("error_text", j.Failure.Message).text("sqlstate", j.Failure.Code)
		}
	}
}
