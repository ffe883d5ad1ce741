# Alert rules for the metrics of `rimguard watch --metrics`. See docs/watch.md.
groups:
  - name: rimguard
    rules:
      - alert: RimguardTripped
        expr: (rimguard_trip_cause{cause!="test"} == 1) * on (job, instance, board) group_left (machine) rimguard_board_info
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.machine }} has tripped: {{ $labels.cause }}"

      # The machine may be running on, with only the other pickup to protect it.
      - alert: RimguardPickupFailed
        expr: (rimguard_pickup_failed == 1) * on (job, instance, board) group_left (machine) rimguard_board_info
        labels:
          severity: warning
        annotations:
          summary: "The {{ $labels.pickup }} pickup of {{ $labels.machine }} has failed"

      - alert: RimguardBoardSilent
        expr: (rimguard_up == 0) * on (job, instance, board) group_left (machine) rimguard_board_info
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: "The board of {{ $labels.machine }} does not answer"

      # With watch itself gone, no board would show as silent.
      - alert: RimguardWatchDown
        expr: up{job="rimguard"} == 0
        for: 30s
        labels:
          severity: critical
        annotations:
          summary: "rimguard watch at {{ $labels.instance }} cannot be scraped"

      - alert: RimguardProofTestOverdue
        expr: (rimguard_alarm{alarm="test-overdue"} == 1) * on (job, instance, board) group_left (machine) rimguard_board_info
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.machine }} is overdue for its proof test"
