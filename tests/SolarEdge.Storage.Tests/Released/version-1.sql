-- A store of schema 1, with simulated records.
PRAGMA application_id = 1399811141;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE channel (
    id       INTEGER PRIMARY KEY,
    sensor   TEXT NOT NULL,
    variable TEXT NOT NULL,
    UNIQUE (sensor, variable)
) STRICT;
INSERT INTO "channel" VALUES(1,'mast','ghi');
CREATE TABLE forecast (
    id        INTEGER PRIMARY KEY,  -- the order of issue, even if the clock was set back
    issued_ms INTEGER NOT NULL,
    encoding  INTEGER NOT NULL,     -- 1: 12-bit differences, deflated
    body      BLOB NOT NULL
) STRICT;
INSERT INTO "forecast" VALUES(1,1591014300000,1,X'E2CECB2F2AC9D04DCB4CCD494998793DBF8891818161DB0130BD60372F0308308149860BF610FA853D233303C3011F17861DE2E7F9198E69BC9461B8ABF04A868191253D35AD18A4C4A15CDB9111000000FFFF0300');
CREATE TABLE measurement (
    end_ms        INTEGER NOT NULL,
    channel       INTEGER NOT NULL REFERENCES channel,
    length_ms     INTEGER NOT NULL,
    value         REAL,             -- as read; NULL if it was not a number
    failed_checks INTEGER NOT NULL, -- bit flags; 0 if it passed
    PRIMARY KEY (end_ms, channel, length_ms)
) STRICT, WITHOUT ROWID;
INSERT INTO "measurement" VALUES(1591012860000,1,60000,9999.0,1);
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
INSERT INTO "product" VALUES(1,'gefs','weather',1591012800000,1591020000000,1591013400000,1,X'1F8B08000000000000037DCDC10E82301084E1779973215B8CC4EC7378D23464C5151A01495BF040787753EF7AF90FF31D66436C7B1D056C0D9E7EBA83F15649BD0618C4D7125A05A3D3478481ACE207B90D79AAA8A282EA82ECD9564CC44417188465FA8D314948FF58E766F4D39234826B325825F8FC17C11BBADE83AFD783A5F268BE75CE20E93837E243267B2A2B93E3DCBE7F00A9DE0566DB000000');
INSERT INTO "product" VALUES(2,'osisaf','satellite',1591013100000,1591013100000,1591014000000,2,X'789C7BE07934BF889101067ED4CF9A0904921E0EC660F0DB1ECC9FB9D29E89810928DFE0D0C8C4D0C0A40700ECDF10C9');
CREATE INDEX product_by_time ON product (source, kind, time_ms);
CREATE INDEX product_by_arrival ON product (arrival_ms);
CREATE INDEX product_by_until ON product (until_ms, arrival_ms);
CREATE INDEX map_by_source ON product (source) WHERE kind = 'satellite';
CREATE INDEX forecast_by_issue ON forecast (issued_ms);
COMMIT;
