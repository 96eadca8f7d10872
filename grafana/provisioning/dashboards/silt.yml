apiVersion: 1

providers:
  - name: silt
    folder: Silt
    type: file
    options:
      path: $SILT_DASHBOARDS
