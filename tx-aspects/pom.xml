<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.txweave</groupId>
    <artifactId>txweave</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>tx-aspects</artifactId>
  <description>The aspects that weave @Transactional, and their build diagnostics.</description>

  <properties>
    <outlines.directory>${project.build.directory}/aspect-outlines</outlines.directory>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.txweave</groupId>
      <artifactId>tx-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.aspectj</groupId>
      <artifactId>aspectjrt</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- javac compiles the Java source, with the checks. ajc then adds the aspects, and weaves nothing. -->
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>aspectj-maven-plugin</artifactId>
        <configuration>
          <aspectLibraries combine.self="override"/>
        </configuration>
        <executions>
          <execution>
            <id>compile-aspects</id>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <sources>
                <source>
                  <basedir>${project.basedir}/src/main/aspect</basedir>
                </source>
              </sources>
              <XhasMember>true</XhasMember>
              <!--
                The pointcuts name types of optional libraries, which are absent on purpose, and ask annotation types
                for their @Retention, which ajc takes for a mistake.
              -->
              <Xlint>invalidAbsoluteTypeName=ignore,unmatchedTargetKind=ignore</Xlint>
            </configuration>
          </execution>
          <execution>
            <id>weave-classes</id>
            <phase>none</phase>
          </execution>
          <execution>
            <id>weave-test-classes</id>
            <phase>none</phase>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>hide-line-numbers</id>
            <phase>compile</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <arguments>
                <argument>-XX:TieredStopAtLevel=1</argument>
                <argument>src/build/java/HideLineNumbers.java</argument>
                <argument>${project.build.outputDirectory}/dev/txweave/aspects/BoundaryAdvice.class</argument>
              </arguments>
            </configuration>
          </execution>
          <execution>
            <id>compact-jar</id>
            <phase>package</phase>
          </execution>
          <execution>
            <id>outline-aspects-for-javadoc</id>
            <phase>verify</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <arguments>
                <argument>-XX:TieredStopAtLevel=1</argument>
                <argument>src/build/java/OutlineAspects.java</argument>
                <argument>src/main/aspect</argument>
                <argument>${outlines.directory}</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-javadoc-plugin</artifactId>
        <configuration>
          <sourcepath>${project.build.sourceDirectory}${path.separator}${outlines.directory}</sourcepath>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
