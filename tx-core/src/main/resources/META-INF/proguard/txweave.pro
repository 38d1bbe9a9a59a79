# txweave reads a woven method's annotations, and those of its supertypes, by name and by reflection.
-keepattributes *Annotation*,Signature,InnerClasses,EnclosingMethod
-keep @interface *
-keep class dev.txweave.** { *; }
-keep class * extends dev.txweave.aspects.NameRulesAspect { *; }
-keepclasseswithmembers,includedescriptorclasses class * { static *** ajc$tjp_*; <methods>; }
-keep,allowobfuscation @**Transactional class *
-keepclasseswithmembers class * { @**Transactional <methods>; }
-keepclassmembers class * { @dev.txweave.TransactionalEventListener <methods>; }
-dontwarn dev.txweave.**
