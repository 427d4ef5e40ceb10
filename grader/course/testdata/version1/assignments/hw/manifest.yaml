version: 1
title: Café locks
parts:
  - name: spin
    kind: try
    order: fifo
    cost: backs-off
    allow: [load-store, futex]
    points:
      exclusion: 4
      progress: 2
      fairness: 2
      contract: 1
      race: 1.5
      cost: 1
      throughput: 1
  - name: sum
    kind: tests
    packages: [bufio]
    points: {TestA: 1, TestB: 0}
    required: [TestB]
limits:
  time: 1m
  memory: 512MiB
  threads: 128
  output: 100kB
detail:
  default: message
  race: none
  TestA: full
