version: 1
timezone: America/New_York
deadline: 2027-03-12 23:59
grace: 15m
late_days: 1
daily_penalty: 12.5%
extensions:
  007:
    days: 3
    reason: illness
  s02:
    deadline: 2027-03-20 09:00
  s03:
    late_days: 4
overrides:
  s04:
    score: 85.5
    reason: regraded at the café
  s05:
    parts:
      ticket: 40
    reason: only a typo
