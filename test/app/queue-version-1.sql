-- A work queue of format 1, left by a dead server with one job of each kind. Every release must finish them.
CREATE TABLE lanes (
  lane TEXT PRIMARY KEY, installation INTEGER NOT NULL, due INTEGER NOT NULL DEFAULT 0, holder TEXT,
  failures INTEGER NOT NULL DEFAULT 0, abandoned INTEGER NOT NULL DEFAULT 0
);
CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, lane TEXT NOT NULL, body TEXT NOT NULL, delivery TEXT NOT NULL);
CREATE INDEX jobs_in_order ON jobs (lane, id);
CREATE INDEX jobs_by_body ON jobs (lane, body);
CREATE TABLE turns (installation INTEGER PRIMARY KEY, turn INTEGER NOT NULL);
CREATE TABLE seen (key TEXT PRIMARY KEY, at INTEGER NOT NULL);
CREATE INDEX seen_by_age ON seen (at);
CREATE TABLE pace (installation INTEGER PRIMARY KEY, booked INTEGER NOT NULL);
PRAGMA user_version = 1;

INSERT INTO lanes VALUES ('1/1', 77, 1700000000000, 'a dead server', 0, 0);
INSERT INTO jobs (lane, delivery, body) VALUES
  ('1/1', 'first', '{"repository":{"id":1,"owner":"acme","repo":"shop"},"task":{"kind":"command","number":1,"command":{"name":"split"},"comment":{"id":5,"body":"/split","author":"author"}}}'),
  ('1/1', 'second', '{"repository":{"id":1,"owner":"acme","repo":"shop"},"task":{"kind":"reconcile","number":1}}'),
  ('1/1', 'third', '{"repository":{"id":1,"owner":"acme","repo":"shop"},"task":{"kind":"check-config","number":1}}'),
  ('1/1', 'fourth', '{"repository":{"id":1,"owner":"acme","repo":"shop"},"task":{"kind":"event","event":{"branch":"main"},"sender":"author"}}'),
  ('1/1', 'fifth', '{"repository":{"id":1,"owner":"acme","repo":"shop"},"task":{"kind":"comment","number":1,"comment":{"id":6,"body":"/split status","author":"author"}}}');
