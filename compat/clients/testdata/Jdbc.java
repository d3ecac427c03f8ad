import java.io.StringReader;
import java.math.BigDecimal;
import java.sql.*;
import java.time.*;
import java.util.*;

import org.postgresql.PGConnection;

/** Prints what JDBC sees of the database that libpq's variables name. */
public class Jdbc {
    public static void main(String[] args) throws Exception {
        Map<String, String> env = System.getenv();
        String url = "jdbc:postgresql://" + env.get("PGHOST") + ":" + env.get("PGPORT") + "/" + env.get("PGDATABASE");
        try (Connection c = DriverManager.getConnection(url, env.get("PGUSER"), env.get("PGPASSWORD"))) {
            metadata(c.getMetaData());
            values(c);
            transactions(c);
        }
    }

    static void print(Object... values) {
        System.out.println(Arrays.deepToString(values));
    }

    /** Prints a result without the columns named, which hold object ids or sizes. */
    static void show(String title, ResultSet rows, String... omitted) throws SQLException {
        ResultSetMetaData columns = rows.getMetaData();
        while (rows.next()) {
            StringJoiner line = new StringJoiner("|", title + ": ", "");
            for (int i = 1; i <= columns.getColumnCount(); i++) {
                if (!List.of(omitted).contains(columns.getColumnLabel(i).toUpperCase())) {
                    line.add(String.valueOf(rows.getObject(i) instanceof byte[] bytes ? Arrays.toString(bytes) : rows.getObject(i)));
                }
            }
            System.out.println(line);
        }
    }

    static void metadata(DatabaseMetaData m) throws SQLException {
        print(m.getDatabaseProductName(), m.getDatabaseMajorVersion(), m.getMaxTableNameLength(), m.getDefaultTransactionIsolation());
        show("schema", m.getSchemas(null, "shop"));
        for (String schema : List.of("public", "shop")) {
            show("table", m.getTables(null, schema, "%", null));
            show("column", m.getColumns(null, schema, "%", "%"));
            show("function", m.getFunctions(null, schema, "%"), "SPECIFIC_NAME");
            show("parameter", m.getFunctionColumns(null, schema, "%", "%"), "SPECIFIC_NAME");
            show("type", m.getUDTs(null, schema, "price", null));
            for (String table : List.of("author", "Book", "review")) {
                show("primary key", m.getPrimaryKeys(null, schema, table));
                show("imported key", m.getImportedKeys(null, schema, table));
                show("exported key", m.getExportedKeys(null, schema, table));
                show("index", m.getIndexInfo(null, schema, table, false, true), "CARDINALITY", "PAGES");
                show("row identifier", m.getBestRowIdentifier(null, schema, table, 0, true));
                show("privilege", m.getTablePrivileges(null, schema, table));
            }
        }
    }

    static void values(Connection c) throws SQLException {
        // From its fifth run, a statement is kept on the server and its results are binary.
        try (PreparedStatement s = c.prepareStatement("SELECT * FROM sample WHERE id = ?")) {
            for (int run = 0; run < 9; run++) {
                s.setInt(1, 1 + run % 3);
                show("sample", s.executeQuery());
            }
            ResultSetMetaData m = s.getMetaData();
            for (int i = 1; i <= m.getColumnCount(); i++) {
                print(m.getTableName(i), m.getColumnName(i), m.getColumnTypeName(i), m.getPrecision(i), m.getScale(i), m.isNullable(i), m.isAutoIncrement(i));
            }
            c.createStatement().execute("ALTER TABLE sample ADD later int");
            show("altered", s.executeQuery());
        }
        String insert = "INSERT INTO sample (id, double, exact, body, bytes, day, stamp, instant, uid, ints, docb, flag) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?::jsonb, ?)";
        try (PreparedStatement s = c.prepareStatement(insert, Statement.RETURN_GENERATED_KEYS)) {
            for (int i = 1; i <= s.getParameterMetaData().getParameterCount(); i++) {
                print(s.getParameterMetaData().getParameterTypeName(i));
            }
            for (int id = 10; id < 17; id++) {
                Object[] values = {id, 0.1, new BigDecimal("-1.5"), "ż'", new byte[] {0, -1}, LocalDate.of(2024, 2, 29), Timestamp.valueOf("2024-01-02 03:04:05.678"),
                    OffsetDateTime.parse("2024-01-02T03:04:05+02:00"), new UUID(1, id), c.createArrayOf("int4", new Integer[] {id, null}), "{\"a\":2}", null};
                for (int i = 0; i < values.length; i++) {
                    s.setObject(i + 1, values[i]);
                }
                s.addBatch();
            }
            print(s.executeBatch());
            show("inserted", s.getGeneratedKeys());
        }
        try (CallableStatement s = c.prepareCall("{? = call with_tax(?)}")) {
            s.registerOutParameter(1, Types.NUMERIC);
            s.setBigDecimal(2, BigDecimal.TEN);
            s.execute();
            print(s.getBigDecimal(1));
        }
    }

    static void transactions(Connection c) throws Exception {
        c.setAutoCommit(false);
        c.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
        c.setSchema("public");
        print(c.getTransactionIsolation(), c.getSchema(), c.isValid(60));
        Statement s = c.createStatement();
        Savepoint before = c.setSavepoint();
        try {
            s.executeUpdate("INSERT INTO author (id) VALUES (1)");
        } catch (SQLException e) {
            print(e.getSQLState(), e.getMessage());
        }
        c.rollback(before);
        print(c.unwrap(PGConnection.class).getCopyAPI().copyIn("COPY sample (id) FROM STDIN", new StringReader("20\n21\n")));

        s.setFetchSize(2);
        ResultSet fetched = s.executeQuery("SELECT id FROM sample ORDER BY id");
        fetched.next();
        print(c.createStatement().executeUpdate("DELETE FROM sample WHERE id > 12"));
        show("fetched", fetched);

        ResultSet updatable = c.createStatement(ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_UPDATABLE).executeQuery("SELECT id, name FROM author ORDER BY id");
        updatable.last();
        updatable.updateString("name", "Renamed");
        updatable.updateRow();
        c.commit();
        show("author", s.executeQuery("SELECT id, {fn ucase(name)} FROM author WHERE born IS NULL OR born < {d '1900-01-01'} ORDER BY id"));
    }
}
