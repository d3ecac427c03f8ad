"""Prints what SQLAlchemy reflects of the database that libpq's variables name, and uses its ORM there."""
import warnings

import sqlalchemy as sa
from sqlalchemy import orm
from sqlalchemy.dialects import postgresql
from sqlalchemy.ext.automap import automap_base

warnings.simplefilter("ignore")  # of indexes on expressions, which it does not reflect
engine = sa.create_engine("postgresql+psycopg2://")


def reflect(schema):
    inspector = sa.inspect(engine)
    print(sorted(inspector.get_sequence_names(schema)), inspector.get_enums(schema))
    for view in sorted(inspector.get_view_names(schema)):
        print(view, inspector.get_columns(view, schema), inspector.get_view_definition(view, schema))
    for table in sorted(inspector.get_table_names(schema)):
        print(table, inspector.get_pk_constraint(table, schema), inspector.get_table_comment(table, schema))
        for part in "columns", "foreign_keys", "indexes", "unique_constraints", "check_constraints":
            print(*sorted(map(str, getattr(inspector, "get_" + part)(table, schema))), sep="\n")


print(sa.inspect(engine).get_schema_names())
reflect(None)
reflect("shop")

Reflected = automap_base()
Reflected.prepare(autoload_with=engine)
Author = Reflected.classes.author
with orm.Session(engine) as session:
    session.add_all([Author(name="Cy", born="1970-01-01", tags=["new"]), Author(name="Di", mood="sad")])
    session.commit()
    print([(a.id, a.name, a.mood, a.tags) for a in session.query(Author).order_by(Author.id).with_for_update()])

models = sa.MetaData(schema="made")
task = sa.Table(
    "task", models,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("state", sa.Enum("open", "done", name="state", schema="made"), server_default="open", index=True),
    sa.Column("detail", postgresql.JSONB, comment="anything"),
    sa.Column("parent", sa.ForeignKey("task.id", ondelete="CASCADE")),
)
with engine.begin() as conn:
    conn.execute(sa.schema.CreateSchema("made"))
models.create_all(engine)
models.create_all(engine)
reflect("made")
with engine.begin() as conn:
    conn.execute(task.insert(), [{"detail": {"n": n}} for n in range(3)])
    conn.execute(postgresql.insert(task).values(id=2).on_conflict_do_update(index_elements=["id"], set_={"state": "done"}))
    rows = conn.execution_options(stream_results=True).execute(task.select().where(task.c.detail["n"].as_integer() > 0).order_by("id"))
    print(rows.fetchall())
models.drop_all(engine)
reflect("made")
