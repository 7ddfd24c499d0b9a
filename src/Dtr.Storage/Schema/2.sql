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

ALTER TABLE dtr_accounts ADD COLUMN origin integer NOT NULL DEFAULT 0;

-- What was done, to which account, and by which operator. Evidence of format 1 does not say.
ALTER TABLE dtr_deliveries ADD COLUMN action integer NOT NULL DEFAULT 0;
ALTER TABLE dtr_deliveries ADD COLUMN account text NOT NULL DEFAULT '';
ALTER TABLE dtr_deliveries ADD COLUMN decided_by text NOT NULL DEFAULT '';

-- A target of format 1 has never been compared under today's rules, so it is once.
ALTER TABLE dtr_targets ADD COLUMN compared_at {int64};
ALTER TABLE dtr_targets ADD COLUMN compare_note text;
ALTER TABLE dtr_targets ADD COLUMN braked_at {int64};

-- Each subject's account at each target, as it was last seen.
CREATE TABLE dtr_standings (
  target {id} NOT NULL,
  subject {id} NOT NULL,
  version {int64} NOT NULL,
  checked_at {int64} NOT NULL,
  state integer NOT NULL,
  account text NOT NULL,
  enabled_version {int64} NOT NULL,
  disabled_by_other integer NOT NULL,
  external_id text NOT NULL,
  manager {id} NOT NULL,
  drift text NOT NULL,
  drift_detail text NOT NULL,
  PRIMARY KEY (target, subject)
) {clustered};
CREATE INDEX dtr_standings_by_manager ON dtr_standings (target, manager) WHERE manager <> '';
CREATE INDEX dtr_standings_drifted ON dtr_standings (target, drift) WHERE drift <> '';

-- Primary data: the accounts that an operator has said are not a subject's.
CREATE TABLE dtr_disowned (
  target {id} NOT NULL,
  subject {id} NOT NULL,
  account {id} NOT NULL,
  PRIMARY KEY (target, subject, account)
) {clustered};

-- Primary data: each subject's last deactivation that passed a target's brake.
CREATE TABLE dtr_brake (
  target {id} NOT NULL,
  subject {id} NOT NULL,
  version {int64} NOT NULL,
  counted_at {int64} NOT NULL,
  PRIMARY KEY (target, subject)
) {clustered};
CREATE INDEX dtr_brake_by_time ON dtr_brake (target, counted_at);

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
