using Microsoft.Data.Sqlite;

namespace SolarEdge.Storage;

/// <summary>The tables, and the way from every released version to the present one.</summary>
internal static class Schema
{
    /// <summary>"SolE" in ASCII, which tells a store from any other SQLite file.</summary>
    public const int ApplicationId = 0x536F6C45;

    /// <summary>Entry N takes a store from version N to N + 1. A released entry never changes: append another.</summary>
    private static readonly string[] Migrations =
    [
        """
        CREATE TABLE channel (
            id       INTEGER PRIMARY KEY,
            sensor   TEXT NOT NULL,
            variable TEXT NOT NULL,
            UNIQUE (sensor, variable)
        ) STRICT;

        -- Times are milliseconds since 1970 in UTC. The key is the order of a replay, so an append touches one page.
        CREATE TABLE measurement (
            end_ms        INTEGER NOT NULL,
            channel       INTEGER NOT NULL REFERENCES channel,
            length_ms     INTEGER NOT NULL,
            value         REAL,             -- as read; NULL if it was not a number
            failed_checks INTEGER NOT NULL, -- bit flags; 0 if it passed
            PRIMARY KEY (end_ms, channel, length_ms)
        ) STRICT, WITHOUT ROWID;

        CREATE TABLE product (
            id         INTEGER PRIMARY KEY,
            source     TEXT NOT NULL,
            kind       TEXT NOT NULL,
            time_ms    INTEGER NOT NULL,    -- a weather product's run, or a map's instant
            until_ms   INTEGER NOT NULL,    -- the last instant that it describes
            arrival_ms INTEGER NOT NULL,
            encoding   INTEGER NOT NULL,    -- 1: the product message, gzipped; 2: a rounded map
            body       BLOB NOT NULL
        ) STRICT;
        CREATE INDEX product_by_time ON product (source, kind, time_ms);
        CREATE INDEX product_by_arrival ON product (arrival_ms);
        CREATE INDEX product_by_until ON product (until_ms, arrival_ms);
        CREATE INDEX map_by_source ON product (source) WHERE kind = 'satellite';

        CREATE TABLE forecast (
            id        INTEGER PRIMARY KEY,  -- the order of issue, even if the clock was set back
            issued_ms INTEGER NOT NULL,
            encoding  INTEGER NOT NULL,     -- 1: 12-bit differences, deflated
            body      BLOB NOT NULL
        ) STRICT;
        CREATE INDEX forecast_by_issue ON forecast (issued_ms);
        """,
    ];

    public static int Version => Migrations.Length;

    /// <summary>The file's version, which is 0 for an empty one. Refuses a newer store and any other database.</summary>
    public static int VersionOf(SqliteConnection connection)
    {
        long application = connection.Number("PRAGMA application_id");
        if (application != ApplicationId && connection.Number("SELECT count(*) FROM sqlite_schema") > 0)
        {
            throw new StoreException(
                $"{connection.DataSource} is another program's database. Move it away, or change [storage] directory.");
        }
        long version = connection.Number("PRAGMA user_version");
        if (version > Version)
        {
            throw new StoreException(
                $"{connection.DataSource} was written by a newer solaredge (schema {version}; this one reads up to {Version}). "
                + "It was left untouched. Install the newer version, or change [storage] directory.");
        }
        return (int)version;
    }

    public static void Migrate(SqliteConnection connection)
    {
        for (int version = VersionOf(connection); version < Version; version++)
        {
            connection.Execute(
                $"BEGIN IMMEDIATE; {Migrations[version]} "
                + $"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {version + 1}; COMMIT;");
        }
    }
}
