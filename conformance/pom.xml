<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.aamatch</groupId>
    <artifactId>aamatch-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>aamatch-conformance</artifactId>
  <name>aamatch conformance</name>
  <description>Tests against recorded and live kernels and reference compilers.</description>

  <properties>
    <unpublished>true</unpublished>
    <aamatch.corpus>${aamatch.root}/../shared/corpus</aamatch.corpus>
    <!-- The tags to leave out. Each profile below takes its own off the list. -->
    <without.corpus>corpus</without.corpus>
    <without.kernel>kernel</without.kernel>
    <without.browser>browser</without.browser>
    <without.playground>playground</without.playground>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.github.aamatch</groupId>
      <artifactId>aamatch-cli</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.5.4</version>
        <configuration>
          <useModulePath>false</useModulePath>
          <!-- The tests that boot a kernel spend much of their time waiting. -->
          <forkCount>2</forkCount>
          <excludedGroups>${without.corpus},${without.kernel},${without.browser},${without.playground}</excludedGroups>
          <systemPropertyVariables>
            <aamatch.root>${aamatch.root}</aamatch.root>
            <aamatch.corpus>${aamatch.corpus}</aamatch.corpus>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Recorded verdicts and answers for the third-party policy in ${aamatch.corpus}. -->
    <profile>
      <id>corpus</id>
      <properties>
        <without.corpus>nothing</without.corpus>
      </properties>
    </profile>
    <!-- Live kernels, their match engine and the reference compiler, which oracle/setup fetches. -->
    <profile>
      <id>kernel</id>
      <properties>
        <without.kernel>nothing</without.kernel>
      </properties>
    </profile>
    <!-- The report's page in headless Chromium, which is on the PATH or named by aamatch.chromium. -->
    <profile>
      <id>browser</id>
      <properties>
        <without.browser>nothing</without.browser>
      </properties>
    </profile>
    <!-- With the profile above, also the playground. The dependency has it built first. -->
    <profile>
      <id>dist</id>
      <properties>
        <without.playground>nothing</without.playground>
      </properties>
      <dependencies>
        <dependency>
          <groupId>io.github.aamatch</groupId>
          <artifactId>aamatch-web</artifactId>
          <version>${project.version}</version>
          <type>pom</type>
          <scope>test</scope>
          <exclusions>
            <exclusion>
              <groupId>*</groupId>
              <artifactId>*</artifactId>
            </exclusion>
          </exclusions>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
