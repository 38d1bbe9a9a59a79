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

  <artifactId>tx-jdbi</artifactId>
  <description>Makes Jdbi's handles and transaction blocks follow the current transaction.</description>

  <dependencies>
    <dependency>
      <groupId>dev.txweave</groupId>
      <artifactId>tx-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jdbi</groupId>
      <artifactId>jdbi3-core</artifactId>
      <scope>provided</scope>
    </dependency>
    <!-- Only for javac, which warns if it cannot find the annotations on that library's classes. -->
    <dependency>
      <groupId>com.google.errorprone</groupId>
      <artifactId>error_prone_annotations</artifactId>
      <version>2.42.0</version>
      <scope>provided</scope>
    </dependency>

    <dependency>
      <groupId>dev.txweave</groupId>
      <artifactId>txweave-fixture</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.jdbi</groupId>
      <artifactId>jdbi3-sqlobject</artifactId>
      <version>3.55.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <profiles>
    <!-- -Dbreadth: the same classes and tests again, on an older line of the library. -->
    <profile>
      <id>breadth</id>
      <activation>
        <property>
          <name>breadth</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-surefire-plugin</artifactId>
            <executions>
              <execution>
                <id>older-line</id>
                <goals>
                  <goal>test</goal>
                </goals>
                <configuration>
                  <reportNameSuffix>older-line</reportNameSuffix>
                  <classpathDependencyExcludes>
                    <exclude>org.jdbi:jdbi3-core</exclude>
                    <exclude>org.jdbi:jdbi3-sqlobject</exclude>
                    <exclude>io.leangen.geantyref:geantyref</exclude>
                  </classpathDependencyExcludes>
                  <additionalClasspathDependencies>
                    <dependency>
                      <groupId>org.jdbi</groupId>
                      <artifactId>jdbi3-core</artifactId>
                      <version>3.45.4</version>
                    </dependency>
                    <dependency>
                      <groupId>org.jdbi</groupId>
                      <artifactId>jdbi3-sqlobject</artifactId>
                      <version>3.45.4</version>
                    </dependency>
                  </additionalClasspathDependencies>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
