-- Every journal row that was ever found damaged. Its subject is set aside until the row is mended.
CREATE TABLE dtr_damage (
  subject {id} NOT NULL,
  sequence_number {int64} NOT NULL,
  mended integer NOT NULL DEFAULT 0,
  PRIMARY KEY (subject, sequence_number)
) {clustered};
