global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - /etc/prometheus/alerts.yml

scrape_configs:
  - job_name: silt
    authorization:
      credentials_file: /run/secrets/prometheus-token
    static_configs:
      - targets: ["silt:8420"]
