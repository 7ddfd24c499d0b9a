-- Every journal row that was ever found damaged. Its subject is set aside until the row is mended.
CREATE TABLE dtr_damage (
  subject {id} NOT NULL,
  sequence_number {int64} NOT NULL,
  mended integer NOT NULL DEFAULT 0,
  PRIMARY KEY (subject, sequence_number)
) {clustered};

-- What a source's earlier files showed. A source of format 1 gains it at its next import.
ALTER TABLE dtr_sources ADD COLUMN memory {bytes};

-- Primary data: the log of imports.
CREATE TABLE dtr_imports (
  id {int64} PRIMARY KEY,
  token {int64} NOT NULL UNIQUE,
  source {id} NOT NULL,
  sha256 text NOT NULL,
  is_open integer NOT NULL DEFAULT 1,
  is_approved integer NOT NULL DEFAULT 0,
  run {bytes} NOT NULL
);
CREATE INDEX dtr_imports_by_source ON dtr_imports (source, id);
CREATE INDEX dtr_imports_by_content ON dtr_imports (source, sha256);
CREATE INDEX dtr_imports_open ON dtr_imports (source) WHERE is_open = 1;
CREATE INDEX dtr_imports_approved ON dtr_imports (source) WHERE is_approved = 1;

-- Primary data: each run's rejected rows, warnings and plan. A line about nobody has an empty subject.
CREATE TABLE dtr_import_lines (
  run {int64} NOT NULL,
  position integer NOT NULL,
  kind integer NOT NULL,
  subject {id} NOT NULL,
  message text NOT NULL,
  PRIMARY KEY (run, position)
) {clustered};

-- How each source that the nodes run is doing.
CREATE TABLE dtr_source_watches (
  source {id} PRIMARY KEY,
  since {int64} NOT NULL,
  trouble text,
  repeated_at {int64},
  tried_mapping text NOT NULL DEFAULT '',
  tried_approval {int64}
);

-- The last version that was dealt with of each fetched file, until a newer import makes that file history.
CREATE TABLE dtr_source_files (
  source {id} NOT NULL,
  name {id} NOT NULL,
  file_time {int64} NOT NULL,
  sha256 text NOT NULL,
  PRIMARY KEY (source, name)
) {clustered};
