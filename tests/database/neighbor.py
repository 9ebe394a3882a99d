"""Writes or reads the ledger of crashes.test.js until its input closes. Usage: neighbor.py write|read"""
import select, sqlite3, sys

db = sqlite3.connect("a.db", isolation_level=None, timeout=60)
turns = 0
print("ready", flush=True)
while not select.select([sys.stdin], [], [], 0.004)[0]:
    turns += 1
    if sys.argv[1] == "write":
        db.execute("BEGIN IMMEDIATE")
        db.execute("INSERT INTO entry VALUES (?, randomblob(700))", [f"python {turns}"])
        db.execute("UPDATE total SET entries = entries + 1")
    else:
        db.execute("BEGIN")
        counted, recorded = (db.execute(f"SELECT {what}").fetchone() for what in ["count(*) FROM entry", "* FROM total"])
        assert counted == recorded, (counted, recorded)
    db.execute("COMMIT")
print(turns)
