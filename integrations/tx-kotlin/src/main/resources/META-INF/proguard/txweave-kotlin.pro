# txweave tells a resumed suspend function by its label, and reads which value class it returns.
-keepclassmembers class * extends kotlin.coroutines.jvm.internal.ContinuationImpl { int label; }
-keepnames class kotlin.coroutines.Continuation, kotlinx.coroutines.flow.Flow
-keep class kotlin.Metadata, kotlin.Result, kotlin.Result$Failure { *; }
-keepclassmembers @kotlin.jvm.JvmInline class * { static *** box-impl(...); }
