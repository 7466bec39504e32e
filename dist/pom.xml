<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.aamatch</groupId>
    <artifactId>aamatch-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>aamatch-dist</artifactId>
  <packaging>pom</packaging>
  <name>aamatch dist</name>
  <description>The command as a self-contained archive and as a Debian package.</description>

  <properties>
    <unpublished>true</unpublished>
    <deb.maintainer>Placeholder Maintainer &lt;placeholder@example.invalid&gt;</deb.maintainer>
    <deb.architecture>${os.arch}</deb.architecture>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.github.aamatch</groupId>
      <artifactId>aamatch-cli</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The bundled libraries, for their licences. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <excludeGroupIds>${project.groupId}</excludeGroupIds>
              <stripVersion>true</stripVersion>
              <outputDirectory>${project.build.directory}/libraries</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.1</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${project.basedir}/assemble</executable>
              <environmentVariables>
                <JDK>${java.home}</JDK>
                <JAVA_ARCH>${os.arch}</JAVA_ARCH>
                <VERSION>${project.version}</VERSION>
                <MAINTAINER>${deb.maintainer}</MAINTAINER>
                <TIMESTAMP>${project.build.outputTimestamp}</TIMESTAMP>
              </environmentVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.vafer</groupId>
        <artifactId>jdeb</artifactId>
        <version>1.15</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>jdeb</goal>
            </goals>
            <configuration>
              <skipPOMs>false</skipPOMs>
              <changesEnabled>false</changesEnabled>
              <attach>false</attach>
              <controlDir>${project.basedir}/src/deb</controlDir>
              <deb>${project.build.directory}/aamatch_[[version]]_${deb.architecture}.deb</deb>
              <dataSet>
                <data>
                  <type>directory</type>
                  <src>${project.build.directory}/deb</src>
                  <excludes>usr/bin/aamatch,**/pre-commit</excludes>
                </data>
                <data>
                  <type>directory</type>
                  <src>${project.build.directory}/deb</src>
                  <includes>usr/bin/aamatch,**/pre-commit</includes>
                  <mapper>
                    <type>perm</type>
                    <filemode>755</filemode>
                  </mapper>
                </data>
              </dataSet>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>arm64</id>
      <activation>
        <os>
          <arch>aarch64</arch>
        </os>
      </activation>
      <properties>
        <deb.architecture>arm64</deb.architecture>
      </properties>
    </profile>
  </profiles>
</project>
