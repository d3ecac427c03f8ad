version: "2"
sql:
  - engine: postgresql
    schema: schema.sql
    queries: queries.sql
    gen:
      go:
        package: sqlc
        out: .
        sql_package: database/sql
        emit_prepared_queries: true
