// Prints what node's pg sees of the database that libpq's variables name.
const { once } = require('node:events')
const { Client, Pool } = require('pg')

const print = (...values) => console.log(JSON.stringify(values))

async function main() {
  const client = new Client()
  await client.connect()
  const show = async (...query) => {
    for (const result of [await client.query(...query)].flat()) print(result.command, result.rowCount, result.rows)
  }

  await show('SELECT * FROM sample ORDER BY id')
  const { fields } = await client.query('SELECT id, exact, bounded, stamp, ints, id + 1 AS next FROM sample WHERE id = $1', [1])
  for (const f of fields) print(f.name, f.columnID, f.dataTypeID, f.dataTypeSize, f.dataTypeModifier, f.format)
  await show('INSERT INTO sample (id, big, bytes, instant, docb, ints, words, flag) VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING *',
    [4, 2n ** 62n, Buffer.from([0, 255]), new Date(1e12), { a: ['ż'] }, [1, null], ['a"b', 'c\\d'], false])
  await show('SELECT $1 AS untyped, $2::int + 1 AS sum', ['text', 2])
  await show('SELECT id FROM sample WHERE id = ANY ($1) ORDER BY id LIMIT $2', [[1, 3, 4], 2])
  await show('UPDATE sample SET small = 1 WHERE id > 2; SELECT sum(small) FROM sample; DELETE FROM sample WHERE id = 4')
  await show('')
  for (const id of [1, 2]) await show({ name: 'author', text: 'SELECT name, tags FROM author WHERE id = $1', values: [id], rowMode: 'array' })
  await show({ text: 'SELECT i FROM generate_series(1, 5) i', rows: 2 })

  await show('BEGIN')
  await client.query('INSERT INTO author (email) VALUES ($1)', ['ada@example.com'])
    .then(print, (e) => print(e.severity, e.code, e.message, e.detail, e.table, e.constraint))
  await client.query('SELECT 1').then(print, (e) => print(e.code, e.message))
  await show('COMMIT')
  await client.query('SELECT $1::int', []).then(print, (e) => print(e.code))
  await client.query('SELECT 1 FORM author x').then(print, (e) => print(e.code, e.position))

  client.on('notice', (notice) => print(notice.severity, notice.code))
  await show('CREATE TABLE IF NOT EXISTS author ()')
  await show('LISTEN news')
  const pool = new Pool({ max: 4, statement_timeout: 60000, application_name: 'pool' })
  const [[{ channel, payload }]] = await Promise.all([once(client, 'notification'), pool.query('SELECT pg_notify($1, $2)', ['news', 'ż'])])
  print(channel, payload)
  await Promise.all(Array.from({ length: 40 }, () => pool.query('UPDATE sample SET big = big + $1 WHERE id = 2', [1])))
  print((await pool.query("SELECT big, current_setting('statement_timeout') FROM sample WHERE id = 2")).rows)
  await Promise.all([pool.end(), client.end()])
}

main()
