<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.txweave</groupId>
    <artifactId>txweave</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>tx-spring-boot-starter</artifactId>
  <description>Runs the transactions of a Spring Boot application on txweave, with no change to its source.</description>

  <properties>
    <outlines.directory>${project.build.directory}/aspect-outlines</outlines.directory>
  </properties>

  <!-- Its tests are in verification/spring, which runs them on each version of Spring Boot. -->
  <dependencies>
    <dependency>
      <groupId>dev.txweave</groupId>
      <artifactId>tx-aspects</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.txweave</groupId>
      <artifactId>tx-jdbc</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.txweave</groupId>
      <artifactId>tx-jpa</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.txweave</groupId>
      <artifactId>tx-micrometer</artifactId>
      <version>${project.version}</version>
    </dependency>

    <!-- The application brings its own versions of these. It needs only the first two. -->
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-autoconfigure</artifactId>
      <version>${spring-boot.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework</groupId>
      <artifactId>spring-tx</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework</groupId>
      <artifactId>spring-jdbc</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework</groupId>
      <artifactId>spring-orm</artifactId>
      <version>${spring.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.springframework</groupId>
      <artifactId>spring-test</artifactId>
      <version>${spring.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.hibernate.orm</groupId>
      <artifactId>hibernate-core</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.mybatis</groupId>
      <artifactId>mybatis</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.mybatis</groupId>
      <artifactId>mybatis-spring</artifactId>
      <version>4.1.0</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <id>default-compile</id>
            <configuration>
              <compilerArgs combine.children="append">
                <!-- Spring's and Hibernate's classes carry annotations whose jars they do not bring. -->
                <arg>-Xlint:-classfile</arg>
              </compilerArgs>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- javac compiles the Java source, with the checks. ajc then adds the aspect, and weaves nothing. -->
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
            <id>outline-aspects-for-javadoc</id>
            <phase>verify</phase>
            <goals>
              <goal>exec</goal>
            </goals>
            <configuration>
              <executable>${java.home}/bin/java</executable>
              <arguments>
                <argument>-XX:TieredStopAtLevel=1</argument>
                <argument>../../tx-aspects/src/build/java/OutlineAspects.java</argument>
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
