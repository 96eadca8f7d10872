# Scrapes a Silt on this machine that has no tokens. ../compose/prometheus.yml shows how to send one.
global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: silt
    static_configs:
      - targets: ["127.0.0.1:8420"]
