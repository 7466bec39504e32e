kind: ConfigMap
base: &b
  a: >
    profile a {}
data:
  <<: [*b]
  c: |+2
    profile c {
      "/a
      b" r,
    }
