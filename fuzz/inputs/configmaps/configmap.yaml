apiVersion: v1
kind: List
items:
- kind: ConfigMap
  metadata: &m {name: profiles}
  data:
    common: "/c r,"
    shop: |-
      profile shop {
        include <common>
        /a r,
      }
  binaryData:
    p: cHJvZmlsZSBwIHt9
---
kind: AppArmorProfile
metadata: {name: q}
spec:
  policy: profile q {}
