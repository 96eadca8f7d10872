# Set the image and SILT_KAFKA, and create the secret silt-tokens. See docs/operations.md.
apiVersion: v1
kind: Service
metadata:
  name: silt
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: silt
  ports:
    - {name: http, port: 8420, targetPort: http}
    - {name: postgresql, port: 8432, targetPort: postgresql}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: silt
spec:
  serviceName: silt
  # Each further pod is a node of its own, which needs its own CREATE SOURCE. See docs/scale-out.md.
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: silt
  template:
    metadata:
      labels:
        app.kubernetes.io/name: silt
    spec:
      # A service named silt would otherwise set SILT_PORT to an address.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: silt
          image: registry.example.com/silt:0.1.0
          args: [serve]
          env:
            - {name: SILT_KAFKA, value: "kafka:9092"}
            - {name: SILT_TOKENS, value: /etc/silt/tokens}
            # The rest of the limit is for the page cache.
            - {name: SILT_MEMORY, value: 6g}
          ports:
            - {name: http, containerPort: 8420}
            - {name: postgresql, containerPort: 8432}
          resources:
            requests: {cpu: "2", memory: 8Gi}
            limits: {memory: 8Gi}
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/silt}
            - {name: tokens, mountPath: /etc/silt, readOnly: true}
            # The compression libraries unpack their native code here.
            - {name: temporary, mountPath: /tmp}
      volumes:
        - name: tokens
          secret: {secretName: silt-tokens}
        - name: temporary
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 100Gi}
