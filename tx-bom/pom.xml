<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent: whoever imports this would get the parent's versions of drivers and test libraries too. -->
  <groupId>dev.txweave</groupId>
  <artifactId>tx-bom</artifactId>
  <version>0.2.0</version>
  <packaging>pom</packaging>
  <description>The version of every txweave module, and of nothing else.</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-aspects</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-jdbc</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-javac</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-jdbi</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-jooq</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-junit</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-micrometer</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-mybatis</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-jpa</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.txweave</groupId>
        <artifactId>tx-jta</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-deploy-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
