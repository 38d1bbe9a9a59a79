<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>com.example</groupId>
    <artifactId>parent</artifactId>
    <version>1.0</version>
    <relativePath>parent/pom.xml</relativePath>
  </parent>

  <artifactId>ajc-sources</artifactId>
  <description>ajc compiles the sources, and javac does not run.</description>

  <properties>
    <maven.main.skip>true</maven.main.skip>
  </properties>

  <build>
    <plugins>
      <plugin>
        <groupId>${weaver.group}</groupId>
        <artifactId>aspectj-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>weave-classes</id>
            <phase>none</phase>
          </execution>
          <execution>
            <id>compile-and-weave</id>
            <goals>
              <goal>compile</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
