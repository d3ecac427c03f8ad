"""Prints what psycopg2 sees of the database that libpq's variables name."""
import datetime, decimal, io, select, uuid

import psycopg2, psycopg2.extras

psycopg2.extras.register_uuid()
conn = psycopg2.connect("")
cur = conn.cursor()


def show(sql, *args):
    cur.execute(sql, args or None)
    print(cur.statusmessage, cur.rowcount, conn.get_transaction_status())
    for row in cur.fetchall() if cur.description else []:
        print([bytes(v) if isinstance(v, memoryview) else v for v in row])


show("SELECT * FROM sample ORDER BY id")
for column in cur.description:
    print(column.name, column.type_code if column.name != "moods" else "", column.internal_size, column.precision, column.scale, column.table_column)
show("SELECT %s, %s, %s, %s, %s, %s, %s", None, True, -7, 2.5, decimal.Decimal("1.10"), "it's \\ ż", b"\0\xff")
show("SELECT %s, %s, %s, %s", datetime.date(2024, 2, 29), datetime.time(1, 2, 3, 4), datetime.timedelta(-1, 5, 6),
     datetime.datetime(2024, 1, 2, 3, 4, 5, 6, datetime.timezone(datetime.timedelta(hours=2))))
show("SELECT %s, %s, %s::jsonb, 2 IN %s, %s", [1, None], uuid.UUID(int=5), psycopg2.extras.Json({"a": [1]}), (1, 2), float("inf"))
psycopg2.extras.execute_values(cur, "INSERT INTO sample (id, body) VALUES %s", [(i, str(i)) for i in range(10, 260)])
psycopg2.extras.execute_batch(cur, "UPDATE sample SET small = %s WHERE id = %s", [(i, i) for i in range(10, 20)])
conn.commit()

for sql in ["INSERT INTO author (id) VALUES (1)", "UPDATE author SET name = NULL", "UPDATE author SET mentor = 9", "UPDATE author SET name = '?'"]:
    try:
        cur.execute(sql)
    except psycopg2.IntegrityError as e:
        d = e.diag
        print(type(e).__name__, d.message_primary, d.schema_name, d.table_name, d.column_name, d.constraint_name, conn.get_transaction_status())
    conn.rollback()

with conn.cursor("named", scrollable=True, withhold=True) as named:
    named.execute("SELECT id, small FROM sample ORDER BY id")
    print(named.fetchmany(4))
    conn.commit()
    named.scroll(-2)
    print(named.fetchone(), sum(1 for _ in named))

cur.copy_from(io.StringIO("300\ta\n301\t\\N\n"), "sample", columns=("id", "body"))
copied = io.StringIO()
cur.copy_expert("COPY (SELECT id, body FROM sample WHERE id >= 300 ORDER BY id) TO STDOUT WITH CSV", copied)
print(repr(copied.getvalue()), cur.rowcount)
conn.commit()

conn.set_session(isolation_level="SERIALIZABLE", readonly=True)
show("SELECT current_setting('transaction_isolation'), current_setting('transaction_read_only')")
conn.reset()
conn.autocommit = True
show("DROP TABLE IF EXISTS missing")
print(conn.notices)

show("LISTEN news")
with psycopg2.connect("") as other:
    other.cursor().execute("NOTIFY news, 'read all about it'")
while not conn.notifies and select.select([conn], [], [], 60)[0]:
    conn.poll()
print([(n.channel, n.payload, n.pid == other.get_backend_pid()) for n in conn.notifies])
