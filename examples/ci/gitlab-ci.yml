# Two jobs for a runner on which aamatch is installed.
policy-lint:
  script:
    - aamatch lint --fail-on error --sarif policy > lint.sarif
  artifacts:
    when: always
    paths: [lint.sarif]

policy-test:
  script:
    - aamatch test policy policy.expect --junit report.xml
  artifacts:
    when: always
    reports:
      junit: report.xml
